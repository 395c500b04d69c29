import { Injectable } from '@nestjs/common';
import { distinctGroups } from '../../consumers/groups';
import { type FieldError, invalid, invalidFields, pathTo, quote } from '../../platform/errors/problem';
import type { Naming } from './naming';
import type { NamingInput } from './naming.dto';
import { NamingRepository } from './naming.repository';

const PATH = 'to';

function asWarning({ path, detail }: FieldError): string {
  return `${path}: ${detail}`;
}

/** Checks a request's `to` against the people there are. It tells a producer counts, and never who. */
@Injectable()
export class NamingReader {
  constructor(private readonly repository: NamingRepository) {}

  /** An empty group is only a warning while anybody else is addressed, so that a typo does not stop an alert. */
  async read(
    { groups = [], consumers = [], everyone = false }: NamingInput,
    topicId: string,
    { hasOthers }: { hasOthers: boolean },
  ): Promise<{ naming: Naming; warnings: string[] }> {
    if (groups.length === 0 && consumers.length === 0 && !everyone)
      throw invalid(PATH, 'names nobody; give groups, consumers or "everyone": true');
    await this.assertKnown(consumers);
    const naming = {
      groups: distinctGroups(groups),
      consumers: [...new Set(consumers.map((id) => id.toLowerCase()))],
      everyone,
    };
    const gaps = await this.gapsIn(naming);
    const namesNobody = consumers.length === 0 && gaps.length === naming.groups.length + Number(everyone);
    if (namesNobody && !hasOthers) throw invalidFields(gaps);
    return { naming, warnings: [...(await this.leaversIn(naming, topicId)), ...gaps.map(asWarning)] };
  }

  /** As things stand now. */
  async warnings(naming: Naming, topicId: string): Promise<string[]> {
    return [...(await this.leaversIn(naming, topicId)), ...(await this.gapsIn(naming)).map(asWarning)];
  }

  private async assertKnown(ids: string[]): Promise<void> {
    const unknown = ids.length > 0 ? await this.repository.unknownAmong(ids) : [];
    if (unknown.length === 0) return;
    throw invalidFields(
      unknown.map((index) => ({
        path: pathTo(pathTo(PATH, 'consumers'), index),
        detail: `no consumer has the id ${ids[index]}`,
      })),
    );
  }

  private async gapsIn({ groups, everyone }: Naming): Promise<FieldError[]> {
    const empty = groups.length > 0 ? await this.repository.emptyAmong(groups) : [];
    const gaps = empty.map((group) => ({
      path: pathTo(PATH, 'groups'),
      detail: `nobody is in the group ${quote(group)}`,
    }));
    if (everyone && !(await this.repository.hasConsumers()))
      gaps.push({ path: pathTo(PATH, 'everyone'), detail: 'there are no consumers' });
    return gaps;
  }

  private async leaversIn(naming: Naming, topicId: string): Promise<string[]> {
    const count = await this.repository.countLeavers(naming, topicId);
    if (count === 0) return [];
    const people = count === 1 ? '1 named person is' : `${count} named people are`;
    return [`${PATH}: ${people} left out, because they left the topic`];
  }
}
