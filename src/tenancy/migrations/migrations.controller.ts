import { Controller, Get, HttpStatus, Param, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Allow } from '../../auth/allow.decorator';
import { JsonBody } from '../../http/json-body';
import { type NewMigration, newMigration } from './migration-input';
import { type MigrationOutcome, MigrationsService, type MigrationView } from './migrations.service';

@Allow('admin')
@Controller('admin/v1/projects/:id/migrations')
export class MigrationsController {
  constructor(private readonly migrations: MigrationsService) {}

  @Post()
  async apply(
    @Param('id') id: string,
    @JsonBody(newMigration) migration: NewMigration,
    @Res({ passthrough: true }) response: Response,
  ): Promise<MigrationOutcome> {
    const outcome = await this.migrations.apply(id, migration);
    response.status(outcome.applied ? HttpStatus.CREATED : HttpStatus.OK);
    return outcome;
  }

  @Get()
  list(@Param('id') id: string): Promise<MigrationView[]> {
    return this.migrations.list(id);
  }

  @Get(':name')
  get(@Param('id') id: string, @Param('name') name: string): Promise<MigrationView & NewMigration> {
    return this.migrations.get(id, name);
  }
}
