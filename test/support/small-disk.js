const { execFileSync, spawnSync } = require('node:child_process');
const { closeSync, mkdtempSync, openSync, rmdirSync, rmSync, writeSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

/** A file system in memory that a test can fill. */
class SmallDisk {
  /** Undefined where this user may not mount one. */
  static mount(megabytes) {
    const path = mkdtempSync(join(tmpdir(), 'tocsin-disk-'));
    const { status } = spawnSync('mount', [
      '-t',
      'tmpfs',
      '-o',
      `size=${megabytes}m,mode=755`,
      'tmpfs',
      path,
    ]);
    if (status === 0) return Object.assign(new SmallDisk(), { path });
    rmdirSync(path);
    return undefined;
  }

  static canMount() {
    const disk = SmallDisk.mount(1);
    disk?.unmount();
    return Boolean(disk);
  }

  fill() {
    const file = openSync(join(this.path, 'filler'), 'a');
    const block = Buffer.alloc(2 ** 20);
    try {
      for (;;) writeSync(file, block);
    } catch (error) {
      if (error.code !== 'ENOSPC') throw error;
    } finally {
      closeSync(file);
    }
  }

  free() {
    rmSync(join(this.path, 'filler'), { force: true });
  }

  unmount() {
    execFileSync('umount', ['--lazy', this.path]);
    rmdirSync(this.path);
  }
}

module.exports = { SmallDisk };
