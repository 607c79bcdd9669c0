import { Controller, Get, HttpCode, HttpStatus, Param, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import type { z } from 'zod';
import { Allow, Documented, JsonBody } from '@platform/http';
import { dryRun, type NewMigration, newMigration } from './migration-input';
import { type MigrationOutcome, MigrationsService, type MigrationView, type Rehearsed } from './migrations.service';

@Allow('admin')
@Controller('admin/v1/projects/:id/migrations')
export class MigrationsController {
  constructor(private readonly migrations: MigrationsService) {}

  @Post()
  @Documented({
    tag: 'Migrations',
    summary: 'Apply a migration',
    description: 'Answers 200 if it was applied before, and 409 if its name was used with other SQL.',
    body: newMigration,
    example: { name: '0001_todos', sql: 'create table todos (id serial primary key, title text not null)' },
  })
  async apply(
    @Param('id') id: string,
    @JsonBody(newMigration) migration: NewMigration,
    @Res({ passthrough: true }) response: Response,
  ): Promise<MigrationOutcome> {
    const outcome = await this.migrations.apply(id, migration);
    response.status(outcome.applied ? HttpStatus.CREATED : HttpStatus.OK);
    return outcome;
  }

  @Post('dry-run')
  @HttpCode(HttpStatus.OK)
  @Documented({
    tag: 'Migrations',
    summary: 'Run migrations in order, and keep nothing',
    body: dryRun,
    example: { migrations: [{ name: '0002_done', sql: 'alter table todos add done boolean' }] },
  })
  async rehearse(
    @Param('id') id: string,
    @JsonBody(dryRun) body: z.infer<typeof dryRun>,
  ): Promise<{ migrations: Rehearsed[] }> {
    return { migrations: await this.migrations.rehearse(id, body.migrations) };
  }

  @Get()
  @Documented({ tag: 'Migrations', summary: 'List the applied migrations' })
  list(@Param('id') id: string): Promise<MigrationView[]> {
    return this.migrations.list(id);
  }

  @Get(':name')
  @Documented({ tag: 'Migrations', summary: 'Show a migration and its SQL' })
  get(@Param('id') id: string, @Param('name') name: string): Promise<MigrationView & NewMigration> {
    return this.migrations.get(id, name);
  }
}
