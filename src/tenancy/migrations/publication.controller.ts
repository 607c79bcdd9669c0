import { Controller, Get, Param } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import { Clusters } from '@tenancy/clusters';
import { oneRow } from '@tenancy/control';
import { withLogicalNames } from '@tenancy/logical-names';

const PUBLISHED = `
  select coalesce(bool_or(relation is null), false) as "allTables",
         array_remove(array_agg(nspname || '.' || relname order by nspname, relname), null) as tables
  from rowgate.published_tables left join pg_class c on c.oid = relation left join pg_namespace n on n.oid = relnamespace
  where project_id = $1`;

interface Publication {
  readonly allTables: boolean;
  readonly tables: readonly string[];
}

@Allow('admin')
@Controller('admin/v1/projects/:id/publication')
export class PublicationController {
  constructor(private readonly clusters: Clusters) {}

  @Get()
  @Documented({ tag: 'Migrations', summary: 'List the tables that migrations have put in supabase_realtime' })
  async get(@Param('id') id: string): Promise<Publication> {
    const { project, host } = await this.clusters.locate(id);
    const { allTables, tables } = await host.transaction((session) => oneRow<Publication>(session, PUBLISHED, [id]));
    return { allTables, tables: tables.map((table) => withLogicalNames(project, table)) };
  }
}
