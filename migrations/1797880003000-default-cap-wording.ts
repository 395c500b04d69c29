import { createHash } from 'node:crypto';
import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const CAP_TOPIC = 'urn:oasis:names:tc:emergency:cap';
/** Of the subject, the short text and the SMS that came with the topic. What an operator wrote is theirs, and stays. */
const SHIPPED_SHA256 = [
  '7f95d150c3b258e5348427ff33d3c493aeb5b61f3f1785e8efbda0804070d6a4',
  '0260c2f16accdd3b86d8aa621a4c35a858cec82eac3a2d28b79147e95314d348',
  'd485032030e4da3d40466460679b2d87f06f99f6ade1153c71d6e91013e57d79',
];

type Template = Partial<Record<'subject' | 'text' | 'html', string>>;

function ownPart(source?: string): string | undefined {
  return source && !SHIPPED_SHA256.includes(createHash('sha256').update(source).digest('hex'))
    ? source
    : undefined;
}

/** The default wording now knows CAP, and a template would stand in its way. */
export class DefaultCapWording1797880003000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    const topics = (await runner.query('SELECT templates FROM topic WHERE name = $1', [CAP_TOPIC])) as {
      templates: Template[];
    }[];
    for (const { templates } of topics) {
      const own = templates
        .map((template) => ({
          ...template,
          subject: ownPart(template.subject),
          text: ownPart(template.text),
        }))
        .filter(({ subject, text, html }) => subject ?? text ?? html);
      await runner.query('UPDATE topic SET templates = $2 WHERE name = $1', [CAP_TOPIC, JSON.stringify(own)]);
    }
  }
}
