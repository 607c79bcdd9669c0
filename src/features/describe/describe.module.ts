import { Module } from '@nestjs/common';
import { TypesController } from './types/types.controller';
import { CallerSchemas } from './caller-schemas';
import { SchemaController } from './schema.controller';

@Module({ controllers: [SchemaController, TypesController], providers: [CallerSchemas], exports: [CallerSchemas] })
export class DescribeModule {}
