-- Makes wrk end with one line of JSON.
done = function(summary, latency)
  local e = summary.errors
  io.write(string.format('{"rate":%f,"p99":%f,"failures":%d}\n',
    summary.requests / summary.duration * 1e6,
    latency:percentile(99) / 1000,
    e.connect + e.read + e.write + e.status + e.timeout))
end

-- Node accepts one connection for each turn of its loop, so connections opened under load wait for up to
-- a few hundred ms, and wrk counts such a wait many times over. Every contender gets 50 ms to accept them
-- all. wrk calls request() once to check it, and next when it has begun to connect.
local ffi = require("ffi")
ffi.cdef("int usleep(unsigned int microseconds);")
local calls, text = 0, nil

function request()
  calls = calls + 1
  if calls == 1 then text = wrk.format() end
  if calls == 2 then ffi.C.usleep(50000) end
  return text
end
