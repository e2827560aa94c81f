-- The workloads in LuaJIT, as loops over an FFI array. It answers the same requests as src/bin/worker.rs.
local ffi = require("ffi")
local sin, cos, exp, log, sqrt, floor = math.sin, math.cos, math.exp, math.log, math.sqrt, math.floor
local min, max, random = math.min, math.max, math.random

-- Lua has no normal draw. Box-Muller has no branch to break a trace, and gives two at a time.
local function normals(out, n)
  for t = 0, n - 1, 2 do
    local radius, angle = sqrt(-2 * log(1 - random())), 2 * math.pi * random()
    out[t], out[t + 1] = radius * cos(angle), radius * sin(angle)
  end
end

local loops = {}
function loops.sine(out, n) for t = 0, n - 1 do out[t] = 127 + sin(t) / 2 end end
function loops.pulse(out, n) for t = 0, n - 1 do out[t] = t % 1000 == 0 and 255 or 0 end end
function loops.rational(out, n)
  for t = 0, n - 1 do out[t] = (0.001 * t + 1) * (0.002 * t - 3) / (0.003 * t + 7) + 0.5 * t end
end
function loops.chirp(out, n)
  for t = 0, n - 1 do out[t] = exp(-t / 5e6) * sin(t * t / 1e9) + sqrt(t) * log(t + 1) end
end
function loops.seasonal(out, n)
  normals(out, n)
  for t = 0, n - 1 do out[t] = 100 + 0.001 * t + 10 * sin(t / 1000) + 3 * cos(t / 77) + 2 * out[t] end
end
function loops.brownian(out, n)
  normals(out, n)
  for t = 0, min(n, 20000) - 1 do out[t] = t < 10000 and 50 or 100 end
  local y = 100
  for t = 20000, n - 1 do y = y + out[t]; out[t] = y end
end
function loops.ar2(out, n)
  normals(out, n)
  out[0], out[1] = 0, 0
  local y, before = 0, 0
  for t = 2, n - 1 do y, before = 0.6 * y + 0.3 * before + out[t], y; out[t] = y end
end
function loops.bounded(out, n)
  normals(out, n)
  local y = 128
  out[0] = y
  for t = 1, n - 1 do y = max(0, min(255, y + 40 * out[t] / (1 + t / 1000))); out[t] = y end
end
function loops.logistic(out, n)
  local y = 0.3
  out[0] = y
  for t = 1, n - 1 do y = 3.9 * y * (1 - y); out[t] = y end
end
function loops.echo(out, n)
  for t = 0, min(n, 5000) - 1 do out[t] = sin(t / 20) end
  for t = 5000, n - 1 do out[t] = sin(t / 20) + 0.5 * out[t - 5000] end
end
function loops.reversion(out, n)
  normals(out, n)
  local y = 10
  out[0] = y
  for t = 1, n - 1 do y = y + 0.05 * (10 - y) + 0.3 * out[t]; out[t] = y end
end
function loops.henon(out, n)
  local y, before = 0.1, 0.1
  out[0], out[1] = y, y
  for t = 2, n - 1 do y, before = 1 - 1.4 * (y * y) + 0.3 * before, y; out[t] = y end
end
function loops.pendulum(out, n)
  local y, before = 1, 1
  out[0], out[1] = y, y
  for t = 2, n - 1 do y, before = 1.999 * y - 0.999 * before - 0.01 * sin(y) + 0.001 * cos(t / 3), y; out[t] = y end
end
function loops.modulated(out, n)
  for t = 0, n - 1 do out[t] = (1 + 0.5 * sin(t / 500)) * sin(t / 7 + 3 * sin(t / 90)) end
end
function loops.staged(out, n)
  for t = 0, n - 1 do
    local phase = t % 4000
    if phase < 500 then out[t] = 0
    elseif phase < 1500 then out[t] = (phase - 500) * 0.255
    elseif phase < 3000 then out[t] = 255
    elseif phase < 3500 then out[t] = 128 + 64 * sin(t / 20)
    else out[t] = 0 end
  end
end
function loops.rare(out, n)
  for t = 0, n - 1 do out[t] = t % 997 == 0 and exp(sin(t)) * (t + 1) ^ 0.3 + log(t + 2) or 0.001 * t end
end
function loops.gather(out, n)
  out[0] = 0
  for t = 1, n - 1 do out[t] = out[bit.rshift(t, 1)] + bit.band(t, 1) end
end
function loops.held(out, n)
  for start = 0, n - 1, 100 do
    local value = 127 + 100 * sin(start / 5000)
    for t = start, min(start + 99, n - 1) do out[t] = value end
  end
end

local out, size
for line in io.lines() do
  local name, steps = line:match("^%S+ (%S+) (%d+)$")
  local n, answer = floor(tonumber(steps)), {}
  if size ~= n then out, size = ffi.new("double[?]", n + 2, 1), n end
  if loops[name] then
    local start = os.clock()
    loops[name](out, n)
    answer[1] = os.clock() - start
    for t = 0, n - 1, 9973 do answer[#answer + 1] = ("%.17g"):format(out[t]) end
  end
  io.write(table.concat(answer, " "), "\n")
  io.flush()
end
