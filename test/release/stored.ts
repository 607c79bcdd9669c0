import supertest from 'supertest';

export interface Write {
  path: string;
  headers: Record<string, string>;
  body: string;
}

export interface StoredProject {
  secret: string;
  keys: Record<string, string>;
  migrations: { name: string; sql: string }[];
}

/** `stored.json`: what a user kept beside the database in `control.sql`, and what the release answered. */
export interface Stored {
  projects: Record<'shop' | 'legacy' | 'demo', StoredProject>;
  userTokens: Record<'ada' | 'operator', string>;
  /** By path. */
  adminAnswers: Record<string, object>;
  idempotentWrites: Record<'service' | 'user', Write & { answer: { status: number; text: string } }>;
  dataFolder: { postgresVersion: string; superuser: string; database: string; files: string[] };
}

export const ADA = '00000000-0000-4000-8000-00000000000a';
export const BOB = '00000000-0000-4000-8000-00000000000b';
export const AUDIENCE = 'shop-app';

export const send = (url: string, { path, headers, body }: Write) =>
  supertest(url).post(path).set(headers).type('json').send(body);

/** One request of each kind of shape, for the key that is held to an allow-list. */
export const listedRequests = (url: string, apikey: string, id: number) => {
  const http = supertest.agent(url).set({ apikey });
  return {
    read: () => http.get(`/rest/v1/products?select=id,name&id=eq.${id}`),
    embed: () =>
      http.get(`/rest/v1/orders?select=id,products(name)&or=(id.eq.${id},id.lt.0)&order=id.desc&limit=${id}`),
    call: () => http.post('/rest/v1/rpc/double').send({ n: id }),
    insert: () => http.post('/rest/v1/events').send({ happened_on: `2025-01-0${id}` }),
    update: () => http.patch(`/rest/v1/events?id=eq.${id}`).send({ happened_on: '2025-02-01' }),
    delete: () => http.delete(`/rest/v1/events?id=eq.${id}`),
    resource: () => http.get(`/api/products/${id}`),
  };
};
