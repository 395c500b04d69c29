import { MESSAGE_TYPE } from '../matching/expression/compile';
import { checkValues, Descriptor, faultOf, NamedValue, withDefaults } from '../matching/parameters';
import { pathTo, quote } from '../platform/errors/problem';

const PLAIN_TYPES = ['Double', 'String', 'Boolean'] as const;

/** Reads the parameters of one notification's elements. One that its topic does not declare is only warned of. */
export class ParameterReader {
  /** The length of the default values that were added. */
  defaultsLength = 0;
  private readonly declared: Set<string>;
  private readonly undeclared = new Map<string, string>();

  constructor(private readonly descriptors: readonly Descriptor[]) {
    this.declared = new Set(descriptors.map(({ name }) => name));
  }

  get warnings(): string[] {
    const known = [...this.declared].join(', ') || 'none';
    return [...this.undeclared.values()].map((warning) => `${warning}. The topic has ${known}`);
  }

  read(inputs: readonly { name: string; value: unknown }[], path: string): NamedValue[] {
    const given = checkValues(this.descriptors, inputs, path, (name, value, at) =>
      this.admit(name, value, at),
    );
    const values = withDefaults(this.descriptors, given);
    for (const { value } of values.slice(given.length)) this.defaultsLength += String(value).length;
    return values;
  }

  /** Kept if a message can print it, and no filter could take it for the message type. */
  private admit(name: string, value: unknown, path: string): boolean {
    const isKept =
      name !== MESSAGE_TYPE.name &&
      PLAIN_TYPES.some((type) => !faultOf({ name, type, required: false }, value));
    const outcome = isKept ? 'no filter can test it' : 'it was ignored';
    if (!this.undeclared.has(name))
      this.undeclared.set(name, `${pathTo(path, 'name')}: ${quote(name)} is not declared, so ${outcome}`);
    return isKept;
  }
}
