format: 1
name: torch
source: Illustrative numbers.
time_unit: s
currency: EUR
line:
  cycle_time: 40.0
  max_stations: 3
  station_cost: 0.01
  hazard_cost: 0.006
  alpha: 0.1
  disassembly: partial
parts:
- {id: cell, name: Battery cell, revenue: -0.2, required: true}
- {id: lens, revenue: 0.9}
- {id: led, revenue: 1.4}
subassemblies:
- {id: head, name: Lamp head, revenue: 0.5}
tasks:
- {id: open, name: Unscrew the cap, mean: 18.0, std: 3.0, input: torch, outputs: [head], parts: [cell], hazardous: true}
- {id: split, mean: 25.0, std: 4.0, input: head, parts: [lens, led], cost: 0.05}
