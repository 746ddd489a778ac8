import { Logger, type OnModuleInit, type Provider, type Type } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { filterRegistrations } from '../filters/filter.js';
import type { LiveOptions } from '../live/options.js';
import { PurlinError } from '../support/errors.js';
import { Services } from '../support/services.js';
import type { GatewayOptions } from './options.js';

const GATEWAYS = 'purlin:gateways';
/** What `@WebSocketGateway()` sets. Its package may not be installed. */
const GATEWAY_METADATA = 'websockets:is_gateway';

/** Guards the app's WebSocket gateways, if it has any. Only then is that code loaded. */
export function gatewayProvider(
  options: boolean | GatewayOptions | undefined,
  live: LiveOptions = {},
): Provider {
  return {
    provide: GATEWAYS,
    inject: [ModulesContainer, ApplicationConfig, Services],
    async useFactory(
      modules: ModulesContainer,
      config: ApplicationConfig,
      services: Services,
    ): Promise<OnModuleInit | null> {
      const gateways = [...modules.values()]
        .flatMap(({ providers }) => [...providers.values()].map(({ metatype }) => metatype as Type | null))
        .filter(
          (type): type is Type => typeof type === 'function' && Reflect.hasMetadata(GATEWAY_METADATA, type),
        );
      if (gateways.length === 0 || options === false) return null;
      if (options === undefined) return { onModuleInit: () => warnOfUnguarded(gateways) };
      gateways.forEach(refuseFilters);
      const { guardGateways } = await import('./guard-gateways.js');
      return guardGateways(config, services, options === true ? {} : options, live);
    },
  };
}

function warnOfUnguarded(gateways: Type[]): void {
  new Logger('Purlin').warn(
    `No sign-in, rights or tenants apply in ${gateways.map(({ name }) => name).join(', ')}, and any site's pages can connect. ` +
      'Give PurlinModule.forRoot the option gateways: true; or gateways: false, if that is intended.',
  );
}

/** They would be passed over in silence. */
function refuseFilters(gateway: Type): void {
  if (!filterRegistrations.isIn(gateway)) return;
  throw new PurlinError(
    `${gateway.name} is a gateway, where @Authorize and other filters of actions do not run. ` +
      "Use one of Nest's guards that reads currentActor().user.",
  );
}
