import { Controller, Post, Req } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import { type ApiRequest, Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { SearchBody } from './search-body';
import { VectorService } from './vector.service';

@Allow('caller')
@Controller('rest/v1/vector')
export class VectorController {
  constructor(private readonly vectors: VectorService) {}

  @Post('search')
  @Documented({
    tag: 'Vector search',
    summary: 'Find the rows nearest to a vector',
    description: 'Each row has a `_distance`, and smaller is nearer.',
    body: SearchBody,
    example: { table: 'products', column: 'embedding', vector: [0.9, 0.1, 0], limit: 3, select: ['id', 'name'] },
  })
  @Transactional()
  search(@Req() request: ApiRequest): FrontEnd {
    return (planner) => this.vectors.search(request, planner);
  }
}
