import { Controller, Param, Post } from '@nestjs/common';
import { Allow, Documented, JsonBody } from '@platform/http';
import { type TokenRequest, tokenRequest } from './development-token';
import { TokensService } from './tokens.service';

@Allow('admin')
@Controller('admin/v1/projects/:id/tokens')
export class TokensController {
  constructor(private readonly tokens: TokensService) {}

  @Post()
  @Documented({
    tag: 'Tokens',
    summary: 'Sign a user token for development',
    body: tokenRequest,
    example: { claims: { email: 'ada@example.com' }, expiresIn: 3600 },
  })
  create(@Param('id') id: string, @JsonBody(tokenRequest) request: TokenRequest): Promise<{ token: string }> {
    return this.tokens.create(id, request);
  }
}
