import { BYTE_ORDER_MARK, csvLine } from '../platform/text/csv';
import { Report, rowsOf } from './report';

export function csvOf(report: Report): Buffer {
  const lines = [...rowsOf(report)].map((row) => csvLine(row.map(({ text, number }) => number ?? text)));
  return Buffer.from(
    BYTE_ORDER_MARK + csvLine(report.columns.map(({ heading }) => heading)) + lines.join(''),
  );
}
