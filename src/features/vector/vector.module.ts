import { Module } from '@nestjs/common';
import { QueryModule } from '@engine/query';
import { VectorController } from './vector.controller';
import { VectorService } from './vector.service';

@Module({ imports: [QueryModule], controllers: [VectorController], providers: [VectorService] })
export class VectorModule {}
