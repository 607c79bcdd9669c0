import { readFileSync } from 'node:fs';
import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { Rowgate } from 'rowgate';

const SCHEMA = { name: 'shop', sql: readFileSync('schema.sql', 'utf8') };

/** The shop's own code reaches Rowgate with no HTTP request. A real shop would guard these routes with its login. */
@Controller('accounts')
export class AccountsController {
  constructor(private readonly rowgate: Rowgate) {}

  /** Gives a new customer a project with its tables, and a first order with a note. */
  @Post()
  async signUp(@Body('name') name: string, @Body('user') sub: string): Promise<object> {
    const { id: project, keys } = await this.rowgate.createProject({ name });
    await this.rowgate.migrate(project, SCHEMA);
    await this.rowgate.transaction(
      { project, user: { sub } },
      {
        operations: [
          { type: 'insert', from: 'orders', values: { reference: 'w-1', total: 0 } },
          { type: 'insert', from: 'notes', values: { text: 'A welcome gift' }, refs: { order_id: '0.id' } },
        ],
      },
    );
    return { project, keys };
  }

  /** Row security shows a user their own orders, and the hooks of `Orders` apply as on any route. */
  @Get(':project/users/:sub/orders')
  async orders(@Param('project') project: string, @Param('sub') sub: string): Promise<object> {
    const { data } = await this.rowgate.query(
      { project, user: { sub } },
      { from: 'orders', select: ['reference', { notes: { select: ['text'] } }] },
    );
    return data;
  }
}
