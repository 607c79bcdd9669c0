import { Module } from '@nestjs/common';
import { DescribeModule } from '@features/describe';
import { ExplorerController } from './explorer.controller';
import { ExplorerService } from './explorer.service';

@Module({ imports: [DescribeModule], controllers: [ExplorerController], providers: [ExplorerService] })
export class ExplorerModule {}
