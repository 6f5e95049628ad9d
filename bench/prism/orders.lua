-- Reads and places orders in turn, each with a new id, so that no two requests are alike.
dofile(debug.getinfo(1, "S").source:match("^@(.*)prism") .. "summary.lua")

local count = 0
local json = { ["Content-Type"] = "application/json" }

function request()
  count = count + 1
  if count % 2 == 0 then return wrk.format("GET", wrk.path .. "/" .. count) end
  local body = '{"customer":"c' .. count .. '","lines":[{"sku":"A-' .. count .. '","quantity":2}]}'
  return wrk.format("POST", wrk.path, json, body)
end
