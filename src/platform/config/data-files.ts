export const DEFAULT_DATA_DIR = '.tocsin';

/** In DATA_DIR: the embedded database, and the key that is generated unless APP_SECRET is set. */
export const CLUSTER = 'postgres';
export const APP_SECRET_FILE = 'app-secret';
