import { Module } from '@nestjs/common';
import { Attachments, QueryModule } from '@engine/query';
import { ProjectAuthModule } from '@tenancy/auth';
import { KnownUsers } from './known-users';
import { UserRows } from './user-rows';

/** Keeps a project's `auth.users` in step with the tokens that its users bring. */
@Module({ imports: [ProjectAuthModule, QueryModule], providers: [KnownUsers, UserRows] })
export class UsersModule {
  constructor(attachments: Attachments, users: KnownUsers) {
    attachments.attach({ prepareCaller: (context) => users.ensure(context) });
  }
}
