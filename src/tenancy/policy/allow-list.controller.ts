import { Controller, Delete, Get, HttpCode, Param, Put } from '@nestjs/common';
import { z } from 'zod';
import { Allow, Documented, JsonBody } from '@platform/http';
import { ALLOW_LIST_MODES } from '@engine/caller';
import { AllowListService, type AllowListView } from './allow-list.service';

const modeChange = z.strictObject({ mode: z.enum(ALLOW_LIST_MODES) });

@Allow('admin')
@Controller('admin/v1/projects/:id/keys/:keyId/allow-list')
export class AllowListController {
  constructor(private readonly lists: AllowListService) {}

  @Get()
  @Documented({ tag: 'Access policy', summary: 'List the request shapes recorded for a key' })
  get(@Param('id') id: string, @Param('keyId') keyId: string): Promise<AllowListView> {
    return this.lists.get(id, keyId);
  }

  @Put()
  @Documented({
    tag: 'Access policy',
    summary: 'Make a key record its request shapes, or hold it to them',
    body: modeChange,
    example: { mode: 'record' },
  })
  setMode(
    @Param('id') id: string,
    @Param('keyId') keyId: string,
    @JsonBody(modeChange) { mode }: z.infer<typeof modeChange>,
  ): Promise<AllowListView> {
    return this.lists.setMode(id, keyId, mode);
  }

  @Delete()
  @HttpCode(204)
  @Documented({ tag: 'Access policy', summary: "Forget a key's request shapes, and keep its mode" })
  clear(@Param('id') id: string, @Param('keyId') keyId: string): Promise<void> {
    return this.lists.clear(id, keyId);
  }
}
