import { Body, Controller, Post } from '@nestjs/common';

/** A route of the shop's own, with Nest's usual body parsing. */
@Controller('greetings')
export class GreetingController {
  @Post()
  greet(@Body('name') name: string): object {
    return { greeting: `Hello, ${name}` };
  }
}
