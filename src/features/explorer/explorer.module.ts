import { Module } from '@nestjs/common';
import { OpenApiModule } from '../describe/openapi/openapi.module';
import { ExplorerController } from './explorer.controller';
import { ExplorerService } from './explorer.service';

@Module({ imports: [OpenApiModule], controllers: [ExplorerController], providers: [ExplorerService] })
export class ExplorerModule {}
