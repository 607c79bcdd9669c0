import type { TestProject } from '../../support';
import { probe } from '../../features/vector/points';

export const ARROWS_SQL = `
  create table arrows (id int primary key, whole vector(2), half halfvec(2));
  insert into arrows values (1, '[1,0]', '[1,0]'), (2, '[5,1]', '[5,1]'), (3, '[-1,0.1]', '[-1,0.1]');`;

/** Runs in the file that has started pgvector already. */
export function describeVectorOperators(project: () => TestProject) {
  const get = (path: string) => project().service.get(`/rest/v1/${path}`);
  const idsOf = ({ body }: { body: { id: number }[] }) => body.map(({ id }) => id);

  describe('the operators of pgvector', () => {
    test.each([
      ['whole=vec_l2.[1,0.1]', [1]],
      ['half=vec_l2(2.5).[1,0]&order=id', [1, 3]],
      ['whole=vec_cos.{"vector":[1,0],"threshold":0.1}&order=id', [1, 2]],
      ['or=(whole.vec_ip(-2).[1,0],half.not.vec_cos.[1,0])&order=id', [2, 3]],
      ['order=whole.vec_l2([1,0])', [1, 3, 2]],
      ['order=half.vec_cos([1,0])', [1, 2, 3]],
      ['order=whole.vec_ip([1,0])', [2, 1, 3]],
    ])('%s', async (filter, expected) => {
      expect(idsOf(await get(`arrows?${filter}`).expect(200))).toEqual(expected);
    });

    test.each([
      ['whole=vec_l2.[1,2,3]', 'RG824', 'must have 2 numbers'],
      ['whole=vec_l2.[1,"a"]', 'RG824', 'array of numbers'],
      ['order=whole.vec_cos([0,0])', 'RG824', 'all zeros'],
      ['order=whole.vec_cos([1e-46,0])', 'RG824', 'all zeros'],
      ['half=vec_cos.[1e-8,0]', 'RG824', 'all zeros'],
      ['whole=vec_l2.[1e30,0]', 'RG824', 'out of range'],
      ['select=half.vec_ip([70000,0])', 'RG824', 'out of range'],
      ['id=vec_l2.[1,2]', 'RG822', 'int4'],
    ])('%s is refused', async (filter, code, text) => {
      const { body } = await get(`arrows?${filter}`).expect(400);
      expect(body).toMatchObject({ code, message: expect.stringContaining(text) });
    });

    test('work in a JSON query', async () => {
      const where = { whole: { $vec_cosine: { vector: [1, 0], threshold: 0.1 } } };
      const order = [{ column: 'whole', distance: { $vec_ip: [1, 0] } }];
      const answer = await project().service.post('/rest/v1/_query').send({ from: 'arrows', where, order });
      expect(idsOf(answer)).toEqual([2, 1]);
    });

    test('sort by HNSW, past its first 40 rows', async () => {
      const path = `points?select=id&order=embedding.vec_cos(${JSON.stringify(probe(1))})&limit=60`;
      const plan = await get(path).accept('application/vnd.pgrst.plan+json');
      expect(plan.text).toContain('points_hnsw');
      expect(idsOf(await get(path))).toHaveLength(60);
    });
  });
}
