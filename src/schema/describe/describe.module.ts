import { Module } from '@nestjs/common';
import { CallerSchemas } from './caller-schemas';
import { SchemaController } from './schema.controller';

@Module({ controllers: [SchemaController], providers: [CallerSchemas], exports: [CallerSchemas] })
export class DescribeModule {}
