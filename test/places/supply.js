require('reflect-metadata');
const { CodeSetSupply } = require('../../dist/src/cap/shapes/code-set-supply');
const { ShapeFetcher } = require('../../dist/src/cap/shapes/shape-fetcher');
const { ShapeSupply } = require('../../dist/src/cap/shapes/shape-supply');
const { ZoneSupply } = require('../../dist/src/cap/shapes/zone-supply');
const { CodeAliasesRepository } = require('../../dist/src/geocodes/code-aliases.repository');
const { CodeSetImport } = require('../../dist/src/geocodes/code-set-import');
const { GeocodesRepository } = require('../../dist/src/geocodes/geocodes.repository');
const { ShapeDownloadsRepository } = require('../../dist/src/geocodes/shape-downloads.repository');
const { ShapeStore } = require('../../dist/src/geocodes/shape-store');
const { readSettings } = require('../../dist/src/platform/config/settings');
const { Database } = require('../../dist/src/platform/database/database');
const { OutboundHttp } = require('../../dist/src/platform/network/outbound-http');

/** A worker's ShapeSupply on a server's database. A test can call it at a moment of its choice, which no poll allows. */
function supplyOn(dataSource, OUTBOUND_ALLOW = '127.0.0.1/32') {
  const database = new Database(dataSource);
  const http = new OutboundHttp(readSettings({ OUTBOUND_ALLOW }));
  const [geocodes, downloads] = [new GeocodesRepository(database), new ShapeDownloadsRepository(database)];
  const store = new ShapeStore(geocodes, new CodeAliasesRepository(), downloads);
  const fetcher = new ShapeFetcher(http);
  const supply = new ShapeSupply(
    new CodeSetSupply(database, downloads, new CodeSetImport(database, geocodes, store), store, fetcher),
    new ZoneSupply(database, geocodes, downloads, store, fetcher),
  );
  return Object.assign(supply, { close: () => http.onApplicationShutdown() });
}

module.exports = { supplyOn };
