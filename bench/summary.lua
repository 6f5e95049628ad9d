-- Makes wrk end with one line of JSON.
done = function(summary, latency)
  local e = summary.errors
  io.write(string.format('{"rate":%f,"p99":%f,"failures":%d}\n',
    summary.requests / summary.duration * 1e6,
    latency:percentile(99) / 1000,
    e.connect + e.read + e.write + e.status + e.timeout))
end
