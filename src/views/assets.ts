import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Urls } from '../routing/urls.js';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import { packageRoot } from '../support/package-root.js';

export const ASSETS_PATH = '/assets';

/** Files for the browser: those in the app's assets/, over Purlin's own. */
@Injectable()
export class Assets {
  readonly folders: readonly string[];
  private readonly versions = new Map<string, string>();

  constructor(
    private readonly settings: Settings,
    private readonly urls: Urls,
  ) {
    this.folders = [...new Set([join(settings.root, 'assets'), join(packageRoot, 'assets')])];
  }

  /** The URL changes when the file does. */
  urlOf(name: string): string {
    const version = (this.settings.isProduction && this.versions.get(name)) || this.versionOf(name);
    this.versions.set(name, version);
    return `${this.urls.basePath}${ASSETS_PATH}/${name.split('/').map(encodeURIComponent).join('/')}?v=${version}`;
  }

  private versionOf(name: string): string {
    const stats = this.folders
      .map((folder) => statSync(join(folder, name), { throwIfNoEntry: false }))
      .find(Boolean);
    if (!stats) throw new PurlinError(`There is no asset "${name}". Create assets/${name}.`);
    return `${Math.floor(stats.mtimeMs).toString(36)}-${stats.size.toString(36)}`;
  }
}
