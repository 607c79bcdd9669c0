import { Module } from '@nestjs/common';
import { RowgateModule } from 'rowgate';
import { Cards } from './cards';
import { GreetingController } from './greeting.controller';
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
  controllers: [GreetingController],
  providers: [Cards, Orders],
})
export class ShopModule {}
