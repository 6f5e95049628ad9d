import { z } from 'zod';
import { headerValue } from '../arguments.js';
import { defineFilter } from '../filter.js';

const deniedFeatures = `accelerometer ambient-light-sensor autoplay battery camera cross-origin-isolated
  display-capture document-domain encrypted-media execution-while-not-rendered execution-while-out-of-viewport
  fullscreen geolocation gyroscope keyboard-map magnetometer microphone midi navigation-override payment
  picture-in-picture publickey-credentials-get screen-wake-lock sync-xhr usb web-share xr-spatial-tracking`;

/** Each header with its key under `filter.secure-headers`, its key as a filter argument, and Spring's value. */
const secureHeaderTable = [
  ['X-Xss-Protection', 'xssProtectionHeader', 'xssProtectionHeaderValue', '1 ; mode=block'],
  [
    'Strict-Transport-Security',
    'strictTransportSecurity',
    'strictTransportSecurityHeaderValue',
    'max-age=631138519',
  ],
  ['X-Frame-Options', 'frameOptions', 'frameOptionsHeaderValue', 'DENY'],
  ['X-Content-Type-Options', 'contentTypeOptions', 'contentTypeOptionsHeaderValue', 'nosniff'],
  ['Referrer-Policy', 'referrerPolicy', 'referrerPolicyHeaderValue', 'no-referrer'],
  [
    'Content-Security-Policy',
    'contentSecurityPolicy',
    'contentSecurityPolicyHeaderValue',
    "default-src 'self' https:; font-src 'self' https: data:; img-src 'self' https: data:; object-src 'none'; script-src https:; style-src 'self' https: 'unsafe-inline'",
  ],
  ['X-Download-Options', 'downloadOptions', 'downloadOptionsHeaderValue', 'noopen'],
  [
    'X-Permitted-Cross-Domain-Policies',
    'permittedCrossDomainPolicies',
    'permittedCrossDomainPoliciesHeaderValue',
    'none',
  ],
  [
    'Permissions-Policy',
    'permissionsPolicy',
    'permissionsPolicy',
    deniedFeatures
      .split(/\s+/)
      .map((feature) => `${feature}=()`)
      .join(', '),
  ],
] as const;

const lowerCaseNames = z.array(z.string().toLowerCase()).optional();
const switches = z.object({ enable: lowerCaseNames, disable: lowerCaseNames });
const values = (column: 1 | 2): Record<string, z.ZodType<string | undefined>> =>
  Object.fromEntries(secureHeaderTable.map((row) => [row[column], headerValue.optional()]));

export const secureHeaders = defineFilter({
  name: 'SecureHeaders',
  args: switches.extend(values(2)),
  create(args, { gateway, problems }) {
    const globalValues = gateway.bind('filter.secure-headers', z.object(values(1)), problems);
    const hasOwnSwitches = Boolean(args.enable ?? args.disable ?? args.permissionsPolicy);
    const { enable, disable } = hasOwnSwitches
      ? args
      : (gateway.bind('filter.secure-headers', switches, problems) ?? {});

    const added = secureHeaderTable
      .filter(([name]) => name !== 'Permissions-Policy' || enable?.includes(name.toLowerCase()))
      .filter(([name]) => !disable?.includes(name.toLowerCase()))
      .map(([name, key, argument, value]) => ({
        name,
        value: args[argument] ?? globalValues?.[key] ?? value,
      }));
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
