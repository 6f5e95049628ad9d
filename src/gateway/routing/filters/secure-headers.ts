import { z } from 'zod';
import { headerValue } from '../arguments.js';
import { defineFilter } from '../filter.js';

const deniedFeatures = `accelerometer ambient-light-sensor autoplay battery camera cross-origin-isolated
  display-capture document-domain encrypted-media execution-while-not-rendered execution-while-out-of-viewport
  fullscreen geolocation gyroscope keyboard-map magnetometer microphone midi navigation-override payment
  picture-in-picture publickey-credentials-get screen-wake-lock sync-xhr usb web-share xr-spatial-tracking`;

/** Each header with its key under `filter.secure-headers`, and Spring's value. */
const secureHeaderTable = [
  ['X-Xss-Protection', 'xssProtectionHeader', '1 ; mode=block'],
  ['Strict-Transport-Security', 'strictTransportSecurity', 'max-age=631138519'],
  ['X-Frame-Options', 'frameOptions', 'DENY'],
  ['X-Content-Type-Options', 'contentTypeOptions', 'nosniff'],
  ['Referrer-Policy', 'referrerPolicy', 'no-referrer'],
  [
    'Content-Security-Policy',
    'contentSecurityPolicy',
    "default-src 'self' https:; font-src 'self' https: data:; img-src 'self' https: data:; object-src 'none'; script-src https:; style-src 'self' https: 'unsafe-inline'",
  ],
  ['X-Download-Options', 'downloadOptions', 'noopen'],
  ['X-Permitted-Cross-Domain-Policies', 'permittedCrossDomainPolicies', 'none'],
  [
    'Permissions-Policy',
    'permissionsPolicy',
    deniedFeatures
      .split(/\s+/)
      .map((feature) => `${feature}=()`)
      .join(', '),
  ],
] as const;

const lowerCaseNames = z.array(z.string().toLowerCase()).optional();
const switches = z.object({ enable: lowerCaseNames, disable: lowerCaseNames });

/** A filter's argument for the key `frameOptions` is `frameOptionsHeaderValue`. */
const argumentFor = (key: string): string =>
  key === 'permissionsPolicy' ? key : `${key.replace(/Header$/, '')}HeaderValue`;

const values = (nameOf = (key: string) => key): Record<string, z.ZodType<string | undefined>> =>
  Object.fromEntries(secureHeaderTable.map(([, key]) => [nameOf(key), headerValue.optional()]));

export const secureHeaders = defineFilter({
  name: 'SecureHeaders',
  args: switches.extend(values(argumentFor)),
  create(args, { gateway, problems }) {
    const globalValues = gateway.bind('filter.secure-headers', z.object(values()), problems);
    const hasOwnSwitches = Boolean(args.enable ?? args.disable ?? args.permissionsPolicy);
    const { enable, disable } = hasOwnSwitches
      ? args
      : (gateway.bind('filter.secure-headers', switches, problems) ?? {});

    const added = secureHeaderTable
      .filter(([name]) => name !== 'Permissions-Policy' || enable?.includes(name.toLowerCase()))
      .filter(([name]) => !disable?.includes(name.toLowerCase()))
      .map(([name, key, value]) => ({ name, value: args[argumentFor(key)] ?? globalValues?.[key] ?? value }));
    return {
      // Unlike a `response` hook, this also sees the redirects and refusals of later filters.
      async around(exchange, next) {
        const reply = await next(exchange);
        for (const { name, value } of added) if (!reply.headers.has(name)) reply.headers.append(name, value);
        return reply;
      },
    };
  },
});
