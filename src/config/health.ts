/** One part's entry in `/actuator/health`. Details are shown to anyone, so they hold no secrets. */
export interface Health {
  status: 'UP' | 'DOWN';
  details?: Record<string, unknown>;
}
