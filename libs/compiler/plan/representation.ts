import type { Answer, Format, Selection } from '@rowgate/ast';
import type { MediaHandler, MediaValue, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { ColumnUse } from '../access';
import type { PlanContext } from './context';
import type { Encoding, Representation } from './plan';

const ANY = '*/*';
const JSON_MEDIA = 'application/json';
const TEXT_MEDIA = new Set([
  JSON_MEDIA,
  'application/openapi+json',
  'application/geo+json',
  'text/csv',
  'text/plain',
  'text/xml',
]);
const UTF8 = '; charset=utf-8';

/** What the rows come from, as far as their encoding cares. */
export interface Subject {
  readonly table?: Table;
  readonly use?: ColumnUse;
  /** A function's own media type. */
  readonly media?: MediaValue;
  /** A function returns one value or row, not a set. */
  readonly single?: boolean;
}

interface Choice {
  readonly encoding: Encoding;
  readonly mediaType: string;
  readonly text: boolean;
}

function custom(encoding: Encoding, { mediaType }: MediaValue): Choice {
  return {
    encoding,
    mediaType: mediaType === ANY ? 'application/octet-stream' : mediaType,
    text: TEXT_MEDIA.has(mediaType),
  };
}

function chooseHandler(
  context: PlanContext,
  type: string,
  selection: Selection,
  { table, media, use = 'read' }: Subject,
): Choice | undefined {
  if (media && (media.mediaType === ANY || media.mediaType === type)) return custom({ kind: 'value', media }, media);

  const usable = (handler?: MediaHandler): handler is MediaHandler =>
    !!handler && context.env.access.allowsCall(handler.aggregate);
  // A table's handler takes its rows whole, so it cannot serve a select of its own.
  const hidesColumns = table && [...table.columns.keys()].some((column) => !context.allowsColumn(use, table, column));
  const wholeRows = !hidesColumns && selection.items.length === 1 && selection.items[0]?.kind === 'all';
  const own = wholeRows ? [table?.mediaHandlers.get(ANY), table?.mediaHandlers.get(type)].find(usable) : undefined;
  if (own) return custom({ kind: 'aggregate', routine: own.aggregate, table, media: own }, own);

  const general = context.env.catalog.mediaHandlers.get(type);
  return usable(general)
    ? custom({ kind: 'aggregate', routine: general.aggregate, media: general }, general)
    : undefined;
}

function chooseBuiltIn(
  context: PlanContext,
  type: string,
  answer: Answer,
  { single = false }: Subject,
): Choice | undefined {
  if (type === JSON_MEDIA || type === ANY || type === 'application/*') {
    return { encoding: { kind: 'json', single, stripNulls: false }, mediaType: JSON_MEDIA, text: true };
  }
  if (type === 'application/geo+json') return { encoding: { kind: 'geojson' }, mediaType: type, text: true };
  if (type === 'application/x-ndjson') return { encoding: { kind: 'ndjson' }, mediaType: type, text: true };
  if (type !== 'text/csv') return undefined;
  const dialect = !context.env.settings.spreadsheetCsv ? 'record' : answer.rawCsv ? 'raw' : 'spreadsheet';
  return { encoding: { kind: 'csv', dialect }, mediaType: type, text: true };
}

function choose(
  context: PlanContext,
  format: Format,
  answer: Answer,
  selection: Selection,
  subject: Subject,
): Choice | undefined {
  if (format.kind === 'plan') return undefined;
  if (format.kind === 'media') {
    return (
      chooseHandler(context, format.type, selection, subject) ?? chooseBuiltIn(context, format.type, answer, subject)
    );
  }
  const { kind, stripNulls, plain } = format;
  const vendorType = `application/vnd.pgrst.${kind}+json${stripNulls ? ';nulls=stripped' : ''}`;
  return {
    encoding: { kind: 'json', single: kind === 'object' || subject.single === true, stripNulls },
    mediaType: (kind === 'array' || plain) && !stripNulls ? JSON_MEDIA : vendorType,
    text: true,
  };
}

/** Picks the first acceptable format that the subject can be sent in. */
export function negotiate(
  context: PlanContext,
  answer: Answer,
  selection: Selection,
  subject: Subject,
): Representation {
  for (const format of answer.formats) {
    const explained = format.kind === 'plan' && (format.always === true || context.env.settings.plans);
    const choice = choose(context, explained ? format.of : format, answer, selection, subject);
    if (!choice) continue;

    const { encoding, mediaType, text } = choice;
    if (!explained)
      return { encoding, contentType: text ? mediaType + UTF8 : mediaType, singular: format.kind === 'object' };
    const options = format.options.length > 0 ? `; options=${format.options.join('|')}` : '';
    const contentType = `application/vnd.pgrst.plan+${format.as}; for="${mediaType}"${options}${UTF8}`;
    return { encoding, contentType, singular: false, explain: format };
  }
  throw errors.notAcceptable(
    answer.formats.map((format) => (format.kind === 'media' ? format.type : `a ${format.kind}`)),
  );
}
