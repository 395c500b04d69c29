import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, Logger, OnModuleInit } from '@nestjs/common';
import { codeOf, messageOf } from '../../platform/errors/caught';
import { quote } from '../../platform/errors/problem';
import { RepeatFilter } from '../../platform/errors/repeat-filter';
import { StartFailure } from '../../platform/errors/start-failure';
import { decodeText } from '../../platform/text/encoding';
import { compileTemplate, Markup, shippedTemplate, Template } from '../../rendering/liquid';
import { AgentSettings } from '../agent-settings';

export interface MailTemplate {
  text: Template;
  html?: Template;
}

/** Callers choose the name, so it must not be able to leave the folder. */
const NAME = /^\w[\w.-]{0,199}$/;
const FALLBACK = 'plain';
const SHIPPED = new Map(
  ['analysis_status_change', 'blank', FALLBACK].map((name) => [name, shippedTemplate(`agent/${name}.txt`)]),
);

/** The operator's templates, and then the shipped ones. Files are read at each use, so a change needs no restart. */
@Injectable()
export class MailTemplates implements OnModuleInit {
  private readonly logger = new Logger(MailTemplates.name);
  private readonly repeats = new RepeatFilter();

  constructor(private readonly settings: AgentSettings) {}

  async onModuleInit(): Promise<void> {
    await this.get(this.settings.jobTemplate).catch((error: unknown) => {
      throw new StartFailure(`AGENT_JOB_TEMPLATE: ${messageOf(error)}`);
    });
  }

  /** An unknown name gets the plain template, since a mail in other words is better than none. */
  async getOrPlain(name: string): Promise<MailTemplate> {
    const template = await this.find(name);
    if (template) return template;
    const warning = `There is no e-mail template ${quote(name)}, so "${FALLBACK}" is used. Add it to AGENT_TEMPLATES_DIR.`;
    if (this.repeats.isNews(warning)) this.logger.warn(warning);
    return this.get(FALLBACK);
  }

  private async get(name: string): Promise<MailTemplate> {
    const template = await this.find(name);
    if (!template) throw new Error(`There is no e-mail template ${quote(name)}.`);
    return template;
  }

  /** Throws if it is there and cannot be used. */
  private async find(name: string): Promise<MailTemplate | undefined> {
    if (!NAME.test(name)) return undefined;
    const own =
      (await this.read(`${name}.txt.liquid`, 'text')) ?? (await this.read(`${name}.liquid`, 'text'));
    const text = own ?? SHIPPED.get(name);
    return text && { text, html: await this.read(`${name}.html.liquid`, 'html') };
  }

  private async read(file: string, markup: Markup): Promise<Template | undefined> {
    try {
      const source = decodeText(await readFile(join(this.settings.templatesDir, file)));
      if (!source.trim()) throw new Error('It is empty.');
      return compileTemplate(source, markup);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      const cause = /^E[A-Z]+$/.test(codeOf(error) ?? '') ? codeOf(error) : messageOf(error);
      throw new Error(`The template ${file} cannot be read: ${cause ?? ''}`, { cause: error });
    }
  }
}
