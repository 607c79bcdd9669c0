import { Module } from '@nestjs/common';
import { RowgateModule } from 'rowgate';
import { AccountsController } from './accounts.controller';
import { Cards } from './cards';
import { GreetingController } from './greeting.controller';
import { Notes } from './notes';
import { Orders } from './orders';

@Module({
  imports: [
    RowgateModule.forRoot({
      databaseUrl: process.env.DATABASE_URL ?? '',
      adminToken: process.env.ADMIN_TOKEN,
      prefix: 'data',
      expose: 'resources',
    }),
  ],
  controllers: [AccountsController, GreetingController],
  providers: [Cards, Notes, Orders],
})
export class ShopModule {}
