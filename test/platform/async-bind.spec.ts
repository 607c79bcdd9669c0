import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { useCheapAsyncBind } from '../../src/cli/cheap-async-bind';

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
const original = AsyncResource.bind;
beforeAll(useCheapAsyncBind);
afterAll(() => (AsyncResource.bind = original));

describe('the cheap AsyncResource.bind', () => {
  it("carries an AsyncLocalStorage's value into a call from another context", async () => {
    const storage = new AsyncLocalStorage<string>();
    const read = storage.run('bound', () => AsyncResource.bind(() => Promise.resolve().then(() => storage.getStore())));
    await storage.run('caller', async () => {
      expect(await read()).toBe('bound');
      expect(storage.getStore()).toBe('caller');
    });
    storage.disable();
  });

  it('passes this and the arguments on', () => {
    function describeCall(this: { name: string }, suffix: string) {
      return this.name + suffix;
    }
    expect(AsyncResource.bind(describeCall).call({ name: 'given' }, '!')).toBe('given!');
    expect(AsyncResource.bind(describeCall, 'test', { name: 'fixed' }).call({ name: 'given' }, '?')).toBe('fixed?');
  });
});
