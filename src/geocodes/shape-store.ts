import { Injectable } from '@nestjs/common';
import { flatSetOf, requireKey } from '../matching/codes';
import { Shape } from '../matching/geometry/shape';
import { COUNTY_TYPE } from '../matching/us-counties';
import type { Transaction } from '../platform/database/session';
import { inSlices, mapInSteps } from '../platform/time/steps';
import { CodeAlias, CodeAliasesRepository } from './code-aliases.repository';
import { builtInCounties } from './counties';
import type { AliasOrigin, ShapeOrigin } from './geocode.entity';
import { CodeShape, GeocodesRepository } from './geocodes.repository';
import { ShapeDownloadsRepository } from './shape-downloads.repository';

/** Runs in the transaction that stores the shapes. Aliases of the set's codes may have got shapes too. */
export type ShapeListener = (transaction: Transaction, type: string) => Promise<void> | void;

/** Every change to the shapes of codes passes here: imports, downloads, aliases and the built-in ones. */
@Injectable()
export class ShapeStore {
  private readonly listeners: ShapeListener[] = [];

  constructor(
    private readonly geocodes: GeocodesRepository,
    private readonly aliases: CodeAliasesRepository,
    private readonly downloads: ShapeDownloadsRepository,
  ) {}

  onStored(listener: ShapeListener): void {
    this.listeners.push(listener);
  }

  /** Adds to a set, and makes the set if need be. Resolves to the number of codes stored. */
  async add(
    transaction: Transaction,
    type: string,
    origin: ShapeOrigin,
    shapes: CodeShape[],
  ): Promise<number> {
    await this.geocodes.beginImport(transaction, type);
    await this.geocodes.stage(transaction, shapes);
    return this.addStaged(transaction, type, origin);
  }

  async addStaged(transaction: Transaction, type: string, origin: ShapeOrigin): Promise<number> {
    await this.geocodes.saveSet(transaction, type);
    const codes = await this.geocodes.storeStaged(transaction, type, origin);
    await this.settle(transaction, type);
    return codes;
  }

  /** Replaces what the operator imported. `orphaned` counts the codes that people subscribe to and that lost their shape. */
  async replaceWithStaged(
    transaction: Transaction,
    type: string,
  ): Promise<{ codes: number; orphaned: number }> {
    const { dropped, subscribed } = await this.geocodes.dropUnstaged(transaction, type);
    const codes = await this.geocodes.storeStaged(transaction, type, 'import');
    if (dropped > 0) await this.uncover(transaction, type);
    await this.settle(transaction, type);
    return {
      codes,
      orphaned: subscribed.length - (await this.geocodes.originsOf(subscribed, transaction)).size,
    };
  }

  /** Replaces the aliases of the set's codes that begin with any of `prefixes`. */
  async replaceAliases(
    transaction: Transaction,
    { type, prefixes = [''], origin }: { type: string; prefixes?: string[]; origin: AliasOrigin },
    aliases: CodeAlias[],
  ): Promise<void> {
    const targetPrefixes = prefixes.map((prefix) => `${flatSetOf(type)}:${prefix.toUpperCase()}`);
    await this.aliases.replace(transaction, { targetType: type, targetPrefixes, origin }, aliases);
    await this.aliases.copyShapes(transaction);
    await this.announce(transaction, type);
  }

  /** Adds the built-in counties that the operator has not imported. */
  async addCounties(transaction: Transaction): Promise<void> {
    await this.storeCounties(transaction);
    await this.settle(transaction, COUNTY_TYPE);
  }

  /** False if there is no such set. The built-in counties stay. */
  async deleteSet(transaction: Transaction, type: string): Promise<boolean> {
    await this.geocodes.beginImport(transaction, type);
    await this.aliases.deleteOf(transaction, type);
    if (type === COUNTY_TYPE) await this.geocodes.dropUnstaged(transaction, type);
    else if (!(await this.geocodes.deleteSet(transaction, type))) return false;
    await this.uncover(transaction, type);
    await this.aliases.copyShapes(transaction);
    await this.announce(transaction, type);
    return true;
  }

  /** Brings back what the operator's shapes had overwritten. */
  private async uncover(transaction: Transaction, type: string): Promise<void> {
    await this.downloads.forget(transaction, type);
    if (type === COUNTY_TYPE) await this.storeCounties(transaction);
  }

  private async storeCounties(transaction: Transaction): Promise<void> {
    const shapes = await inSlices(
      mapInSteps(builtInCounties(), ({ code, name, geometry }) => ({
        key: requireKey({ type: COUNTY_TYPE, value: code }, 'county'),
        name,
        json: JSON.stringify(geometry),
        box: new Shape(geometry).box,
      })),
    );
    await this.geocodes.beginImport(transaction, COUNTY_TYPE);
    await this.geocodes.stage(transaction, shapes);
    await this.geocodes.storeStaged(transaction, COUNTY_TYPE, 'built-in');
  }

  private async settle(transaction: Transaction, type: string): Promise<void> {
    if (await this.aliases.concern(transaction, type)) await this.aliases.copyShapes(transaction);
    await this.announce(transaction, type);
  }

  private async announce(transaction: Transaction, type: string): Promise<void> {
    for (const listener of this.listeners) await listener(transaction, type);
  }
}
