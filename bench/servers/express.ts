// Express and pg as people write them, with prepared statements, and with no authentication or row security.
import { createServer } from 'node:http';
import express from 'express';
import { Pool } from 'pg';
import { listen, variable } from './common';
import { type NewEvent, QUERIES } from './queries';

const pool = new Pool({
  connectionString: variable('DATABASE_URL'),
  max: Number(variable('POOL_SIZE')),
  idleTimeoutMillis: 0,
});

async function query(name: keyof typeof QUERIES, values: unknown[]): Promise<object[]> {
  return (await pool.query<object>({ name, text: QUERIES[name], values })).rows;
}

const app = express();

app.get('/orders/:id', async (request, response) => {
  const [order] = await query('row', [request.params.id]);
  if (order) response.json(order);
  else response.sendStatus(404);
});

app.get('/customers/:id/orders/:least', async (request, response) => {
  response.json(await query('list', [request.params.id, request.params.least]));
});

app.get('/customers/:id/recent', async (request, response) => {
  response.json(await query('embeds', [request.params.id]));
});

app.post('/events', express.json(), async (request, response) => {
  const { org_id, kind, amount } = request.body as NewEvent;
  const [event] = await query('insert', [org_id, kind, amount]);
  response.status(201).json(event);
});

listen(createServer(app));
