import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Allow, sendReply } from '@platform/http';
import { ExplorerService } from './explorer.service';

/** Public, because it holds nothing of any tenant: the page asks for a tenant's document with the user's key. */
@Controller('docs')
@Allow('public')
export class ExplorerController {
  constructor(private readonly explorer: ExplorerService) {}

  @Get()
  async page(@Req() request: Request, @Res() response: Response): Promise<void> {
    sendReply(response, await this.explorer.page(request.path));
  }

  @Get('admin.json')
  adminDocument(@Req() request: Request): object {
    return this.explorer.adminDocument(request.baseUrl);
  }

  @Get(':file')
  async asset(@Param('file') file: string, @Res() response: Response): Promise<void> {
    sendReply(response, await this.explorer.asset(file));
  }
}
