import { Module } from '@nestjs/common';
import { HttpModule } from '@platform/http';
import { DescribeModule } from '@features/describe';
import { ExplorerController } from './explorer.controller';
import { ExplorerService } from './explorer.service';

@Module({ imports: [DescribeModule, HttpModule], controllers: [ExplorerController], providers: [ExplorerService] })
export class ExplorerModule {}
