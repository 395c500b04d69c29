import { createHash } from 'node:crypto';
import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const CAP_TOPIC = 'urn:oasis:names:tc:emergency:cap';
/** Of the template that came with the topic. One that an operator has changed is theirs, and stays. */
const SHIPPED_SHA256 = '0260c2f16accdd3b86d8aa621a4c35a858cec82eac3a2d28b79147e95314d348';

const SMS_TEXT = `{{ sms.signature }}
{% if followup %}{{ followup.label | upcase }}: {% endif -%}
{% if message %}{{ message }}
{% endif -%}
{% for element in elements %}{{ element.payload.headline | default: element.values.event | default: messageType }}
{%- if sms.areas and elements.size > 1 %}: {{ element.areas | join: '; ' | truncate: 40 }}{% endif %}
{% endfor -%}
{% assign instructions = elements | map: 'payload' | map: 'instruction' | compact | uniq -%}
{% if instructions.size > 0 %}{{ instructions | join: ' ' | normalize_whitespace | truncate: 5000 }}
{% endif -%}
{% if sms.validUntil %}{{ sms.validUntil }}
{% endif -%}
{% if elements.size == 1 %}{{ sms.areas }}{% endif %}`;

function isShipped({ channel, text = '' }: { channel?: string; text?: string }): boolean {
  return channel === 'SMS' && createHash('sha256').update(text).digest('hex') === SHIPPED_SHA256;
}

export class SignedCapSms1797860004100 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    const topics = (await runner.query('SELECT templates FROM topic WHERE name = $1', [CAP_TOPIC])) as {
      templates: object[];
    }[];
    for (const { templates } of topics) {
      const changed = templates.map((template) =>
        isShipped(template) ? { ...template, text: SMS_TEXT } : template,
      );
      await runner.query('UPDATE topic SET templates = $2 WHERE name = $1', [
        CAP_TOPIC,
        JSON.stringify(changed),
      ]);
    }
  }
}
