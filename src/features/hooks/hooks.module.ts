import { type DynamicModule, Module } from '@nestjs/common';
import type { Declarations } from '@rowgate/hooks';
import { Attachments, QueryModule } from '@engine/query';
import { hooksFor, scopesOf } from './hooked-query';
import { Resources } from './resources';

/** Runs the hooks of a host application's resources. Without any, nothing attaches and no request pays. */
@Module({ imports: [QueryModule] })
export class HooksModule {
  static register(declarations?: Declarations): DynamicModule {
    if (!declarations?.resources.length && !declarations?.exclusive) return { module: HooksModule };
    const resources = new Resources(declarations);
    const attach = (attachments: Attachments): Resources => {
      attachments.attach({
        narrowAccess: () => resources.access,
        takeParameters: (context, table, queryString) => resources.takeParameters(context, table, queryString),
        reshapeQuery: (asked, replanner) => hooksFor(asked, resources, replanner),
        describeRights: (context, work) => scopesOf(context, work, resources),
      });
      return resources;
    };
    return { module: HooksModule, providers: [{ provide: Resources, inject: [Attachments], useFactory: attach }] };
  }
}
