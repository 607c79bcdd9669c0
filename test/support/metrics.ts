/** The value of one series on a page of metrics, named without its prefix. NaN when the page lacks it. */
export function metricValue(page: string, series: string) {
  const line = page.split('\n').find((one) => one.startsWith(`rowgate_${series} `));
  return Number(line?.split(' ').at(-1));
}
