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
function loops.gbm(out, n)
  normals(out, n)
  local y = 100
  out[0] = y
  for t = 1, n - 1 do
    y = y * exp(0.000001 + 0.001 * out[t]); out[t] = y
  end
end
function loops.garch(out, n)
  normals(out, n)
  local h = 1
  for t = 0, n - 1 do
    local r = sqrt(h) * out[t]
    out[t], h = r, 0.05 + 0.1 * (r * r) + 0.85 * h
  end
end
function loops.heston(out, n)
  local u, s = 0.04, 0
  for t = 0, n - 1 do
    local radius, angle = sqrt(-2 * log(1 - random())), 2 * math.pi * random()
    local a = radius * cos(angle)
    u = max(0, u + 0.002 * (0.04 - u) + 0.01 * sqrt(u) * (-0.7 * a + 0.714 * radius * sin(angle)))
    s = s - 0.0005 * u + 0.03 * sqrt(u) * a; out[t] = s
  end
end
function loops.regime(out, n)
  normals(out, n)
  local is_wild = false
  for t = 0, n - 1 do
    if is_wild then is_wild = random() >= 0.05 else is_wild = random() < 0.01 end
    out[t] = is_wild and -0.3 + 3 * out[t] or 0.1 + out[t]
  end
end
function loops.biquads(out, n)
  local x1, x2, y1, y2, z1, z2 = 0, 0, 0, 0, 0, 0
  for t = 0, n - 1 do
    local x = 2 * random() - 1
    local y = 0.02 * x + 0.04 * x1 + 0.02 * x2 + 1.56 * y1 - 0.64 * y2
    local z = 0.02 * y + 0.04 * y1 + 0.02 * y2 + 1.7 * z1 - 0.78 * z2
    out[t], x1, x2, y1, y2, z1, z2 = z, x, x1, y, y1, z, z1
  end
end
function loops.neuron(out, n)
  local v, u = -65, -13
  out[0] = v
  for t = 1, n - 1 do
    if v >= 30 then v, u = -65, u + 8
    else v, u = v + 0.1 * (0.04 * (v * v) + 5 * v + 140 - u + 10), u + 0.002 * (0.2 * v - u) end
    out[t] = v
  end
end
function loops.lorenz(out, n)
  local x, y, z = 1, 1, 1
  out[0] = x
  for t = 1, n - 1 do
    x, y, z = x + 0.01 * (y - x), y + 0.001 * (x * (28 - z) - y), z + 0.001 * (x * y - 8 / 3 * z)
    out[t] = x
  end
end
local function slope(a, b) return 2 * (1 - a * a) * b - a end
function loops.vanderpol(out, n)
  local a, b = 1, 0
  out[0] = a
  for t = 1, n - 1 do
    local k1 = slope(a, b); local b2 = b + 0.005 * k1
    local k2 = slope(a + 0.005 * b, b2); local b3 = b + 0.005 * k2
    local k3 = slope(a + 0.005 * b2, b3); local b4 = b + 0.01 * k3
    local k4 = slope(a + 0.01 * b3, b4)
    a, b = a + 0.01 / 6 * (b + 2 * b2 + 2 * b3 + b4), b + 0.01 / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    out[t] = a
  end
end
function loops.mackey(out, n)
  local x = 1.2
  for t = 0, min(n, 171) - 1 do out[t] = x end
  for t = 171, n - 1 do
    local d = out[t - 170]
    x = x + 0.1 * (0.2 * d / (1 + d ^ 10) - 0.1 * x); out[t] = x
  end
end
function loops.oscillator(out, n)
  local phase = 0
  for t = 0, n - 1 do
    phase = (phase + 0.01 + 0.002 * sin(t / 5000)) % 1; out[t] = sin(2 * math.pi * phase)
  end
end
function loops.refractory(out, n)
  local since = 0
  for t = 0, n - 1 do
    if since >= 5 and random() < 0.02 then since, out[t] = 0, 255 else since, out[t] = since + 1, 0 end
  end
end
function loops.spikes(out, n)
  local y = 0
  for t = 0, n - 1 do
    -- A gamma draw of shape 2 is the sum of two exponential ones.
    y = random() < 0.01 and -40 * log((1 - random()) * (1 - random())) or 0.9 * y + 0.01; out[t] = y
  end
end
function loops.protocol(out, n)
  local levels = { [0] = 0, 80, 255 }
  for t = 0, n - 1 do
    local clock = t % 600000
    if t >= 3600 and 5000 <= clock and clock < 7000 and t % 100 < 10 then out[t] = 200
    elseif 8000 <= clock and clock < 9000 then out[t] = levels[floor(t / 600000) % 3]
    else out[t] = 0 end
  end
end
function loops.leaky(out, n)
  normals(out, n)
  local v = 0
  for t = 0, n - 1 do
    v = v >= 1 and 0 or v + 0.02 * (1.1 - v) + 0.03 * out[t]; out[t] = v
  end
end
function loops.duffing(out, n)
  local x, v = 0, 0
  for t = 0, n - 1 do
    v = v + 0.01 * (0.3 * cos(t * 0.012) - 0.2 * v + x - x * x * x)
    x = x + 0.01 * v; out[t] = x
  end
end
function loops.kalman(out, n)
  normals(out, n)
  local p, x = 0, 0
  for t = 0, n - 1 do
    local guess = p + 0.001
    local gain = guess / (guess + 0.25)
    p, x = (1 - gain) * guess, x + gain * (sin(t / 300) + 0.5 * out[t] - x); out[t] = x
  end
end
function loops.queue(out, n)
  local wait = 0
  for t = 0, n - 1 do
    wait = max(0, wait - log(1 - random()) / 1.25 + log(1 - random())); out[t] = wait
  end
end
function loops.envelope(out, n)
  local e = 0
  for t = 0, n - 1 do
    local x = math.abs((2 * random() - 1) * sin(t / 2000))
    e = x > e and e + 0.1 * (x - e) or 0.995 * e; out[t] = e
  end
end
function loops.implicit(out, n)
  local y = 0
  for t = 0, n - 1 do
    local drive, x = sin(t / 50), y
    for _ = 1, 3 do x = x - (x + 0.1 * x * x * x - y - 0.1 * drive) / (1 + 0.3 * x * x) end
    y = x; out[t] = y
  end
end
function loops.coupled(out, n)
  local a, b = 0, 0
  for t = 0, n - 1 do
    local pull = 0.004 * sin(b - a)
    a, b = a + 0.01 + pull, b + 0.02 - pull; out[t] = cos(a) + cos(b)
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
