import { Controller, Delete, Get, HttpCode, Param, Patch, Post } from '@nestjs/common';
import { Allow, Documented, JsonBody } from '@platform/http';
import { type KeyChanges, keyChanges, type NewKey, newKey } from './key-input';
import type { CreatedKey, KeyView } from './key-record';
import { KeysService } from './keys.service';

@Allow('admin')
@Controller('admin/v1/projects/:id/keys')
export class KeysController {
  constructor(private readonly keys: KeysService) {}

  @Post()
  @Documented({
    tag: 'Keys',
    summary: 'Create a key, which is shown this once',
    body: newKey,
    example: { role: 'custom', permissions: { todos: ['read', 'create'] } },
  })
  create(@Param('id') id: string, @JsonBody(newKey) input: NewKey): Promise<CreatedKey> {
    return this.keys.create(id, input);
  }

  @Get()
  @Documented({ tag: 'Keys', summary: "List a project's keys" })
  list(@Param('id') id: string): Promise<KeyView[]> {
    return this.keys.list(id);
  }

  @Get(':keyId')
  @Documented({ tag: 'Keys', summary: 'Show a key, without its secret' })
  get(@Param('id') id: string, @Param('keyId') keyId: string): Promise<KeyView> {
    return this.keys.get(id, keyId);
  }

  @Patch(':keyId')
  @Documented({ tag: 'Keys', summary: 'Change a key', body: keyChanges, example: { name: 'Reports' } })
  update(
    @Param('id') id: string,
    @Param('keyId') keyId: string,
    @JsonBody(keyChanges) changes: KeyChanges,
  ): Promise<KeyView> {
    return this.keys.update(id, keyId, changes);
  }

  @Delete(':keyId')
  @HttpCode(204)
  @Documented({ tag: 'Keys', summary: 'Revoke a key' })
  delete(@Param('id') id: string, @Param('keyId') keyId: string): Promise<void> {
    return this.keys.delete(id, keyId);
  }
}
