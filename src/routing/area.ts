import { Module, type ModuleMetadata } from '@nestjs/common';
import { MODULE_PATH } from '@nestjs/common/constants.js';
import { TypeOrmModule } from '@nestjs/typeorm';
import type { EntitySchema } from 'typeorm';
import { registerEntity } from '../model/entity.js';
import { PurlinError } from '../support/errors.js';
import type { Class } from '../support/types.js';
import { applyConvention } from './convention.js';

export interface NavigationItem {
  label: string;
  controller: Class;
  /** Default: `index`. */
  action?: string;
  /** A name from https://lucide.dev/icons. Default: one that fits the label. */
  icon?: string;
}

export interface AreaOptions extends ModuleMetadata {
  /** Its folder under areas/, where its views are. */
  name: string;
  /** What its URLs start with. Default: the name. `''` puts the area at the root. */
  prefix?: string;
  /** Its heading in the navigation. Default: from the name. */
  label?: string;
  /** Whose `index` answers at the prefix itself. Default: the first controller that has one. */
  defaultController?: Class;
  /** Routes each `@Controller()` that has no path as `{controller}/{action}/{id?}`. */
  conventionalRoutes?: boolean;
  /** What `defineEntity` gives, and classes with TypeORM's `@Entity()`. */
  entities?: (EntitySchema | Class)[];
  navigation?: NavigationItem[];
}

export interface AreaInfo extends AreaOptions {
  type: Class;
  /** Empty, or a path such as `/shop`. */
  prefix: string;
}

const areas = new WeakMap<object, AreaInfo>();

/**
 * Makes a class a Nest module with a URL prefix and views of its own.
 *
 * @example
 * \@Area({ name: 'shop', controllers: [ProductsController], entities: [ProductEntity] })
 * export class ShopArea {}
 */
export function Area(options: AreaOptions): (type: Class) => void {
  const { name, imports = [], controllers = [], providers, exports, entities = [] } = options;
  if (!/^[\p{L}\p{N}_-]+$/u.test(name)) {
    throw new PurlinError(`An area's name must be its folder under areas/, such as "shop"; got "${name}".`);
  }
  const prefix = `/${options.prefix ?? name}`.replace(/\/+/g, '/').replace(/\/$/, '');

  return (type) => {
    for (const entity of entities) if (typeof entity !== 'function') registerEntity(entity);
    if (options.conventionalRoutes) controllers.forEach(applyConvention);
    const tables = entities.length > 0 ? [TypeOrmModule.forFeature(entities)] : [];
    Module({ imports: [...imports, ...tables], controllers, providers, exports })(type);
    Reflect.defineMetadata(MODULE_PATH, prefix, type);
    areas.set(type, { ...options, type, prefix });
  };
}

export function areaOf(module: object): AreaInfo | undefined {
  return areas.get(module);
}
