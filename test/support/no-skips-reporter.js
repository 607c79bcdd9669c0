/** Under CI, a skipped test fails the run. */
module.exports = class NoSkipsReporter {
  onRunComplete(_contexts, { numPendingTests, numTodoTests }) {
    const skipped = numPendingTests + numTodoTests;
    if (!process.env.CI || skipped === 0) return;
    this.error = new Error(`${skipped} tests were skipped, which CI does not allow`);
    console.error(this.error.message);
  }

  getLastError() {
    return this.error;
  }
};
