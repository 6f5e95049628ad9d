import { z } from 'zod';
import { parsed } from '../parsed.js';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { duration } from '../units.js';
import { readConsulSettings, type ConsulSettings } from './discovery/consul.js';
import { readEurekaSettings, type EurekaSettings } from './discovery/eureka.js';
import { readLocatorSettings, type LocatorSettings } from './discovery/locator.js';
import { readNacosSettings, type NacosSettings } from './discovery/nacos.js';
import { readStaticInstances, type StaticInstance } from './discovery/static-instances.js';
import { isHubMode } from './hub.js';

/** A registry is present only if the config names it and does not switch it off. */
export interface DiscoverySettings {
  staticInstances: StaticInstance[];
  eureka?: EurekaSettings;
  nacos?: NacosSettings;
  consul?: ConsulSettings;
  locator?: LocatorSettings;
  autoRegistration: boolean;
  networks: z.infer<typeof networksSchema>;
  timing: DiscoveryTiming;
}

export type DiscoveryTiming = z.infer<typeof timingSchema>;

const positiveDuration = duration.refine((millis) => millis > 0, 'expected a duration above zero.');

const timingSchema = z.strictObject({
  /** For Nacos, whose HTTP API does not announce changes. */
  pollInterval: positiveDuration.default(5000),
  /** For one call to a registry or config server. */
  timeout: positiveDuration.default(5000),
  /** The longest pause between attempts while one is down. */
  maxBackoff: positiveDuration.default(30_000),
});

const regexes = (wrap: (source: string) => string) =>
  z.array(parsed((source) => new RegExp(wrap(source)))).default([]);

const networksSchema = z.object({
  preferredNetworks: regexes((source) => `^(?:${source})`),
  ignoredInterfaces: regexes((source) => `^(?:${source})$`),
});

export function readDiscoveryTiming(properties: Properties, problems: Problem[]): DiscoveryTiming {
  return properties.bind('gatefold.discovery', timingSchema, problems) ?? timingSchema.parse({});
}

export function readDiscoverySettings(properties: Properties, problems: Problem[]): DiscoverySettings {
  const isOn = (key: string) => properties.bind(key, z.boolean().default(true), problems) === true;
  const registries = isOn('spring.cloud.discovery.enabled') && {
    eureka: readEurekaSettings(properties, problems),
    nacos: readNacosSettings(properties, problems),
    consul: readConsulSettings(properties, problems),
  };
  return {
    ...registries,
    staticInstances: readStaticInstances(properties, problems),
    locator: readLocatorSettings(properties, problems),
    // Under the gateway's name, a hub would be sent that gateway's traffic.
    autoRegistration:
      isOn('spring.cloud.service-registry.auto-registration.enabled') && !isHubMode(properties),
    networks: properties.bind('spring.cloud.inetutils', networksSchema, problems) ?? networksSchema.parse({}),
    timing: readDiscoveryTiming(properties, problems),
  };
}
