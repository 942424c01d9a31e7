"""The searches of Binder et al., 2017 and 2021. They are only ever loaded by name.

Where they differ from the papers:

- The papers leave out units and platforms, but every plan must pass our checker. So a train with no
  unit starts further on or does not run, and the scheduler adds the waits that other rules need.
  Local searches score their neighbours before that scheduling, and before any repair.
- A plan beyond `max_delay_minutes` is not archived, nor accepted from one that keeps the limit.
- The repair loop must end, so it tries each infeasibility 20 times. A train that no order can stop
  is not counted, and waits.
- A headway is repaired on the later of its two trains. The papers do not say which.
- A local search draws 20 of its parameters at random. In turn, it would only see the first trains.
- At a closure, rerouting is between the junctions around it, as no detour may double back.
- All methods use our scores, so gains count only with `count_gains`, and a turn is no new train.
- Table 3 of 2021 weighs a train's stops as waiting, and equation 4 the changes. We weigh changes,
  unless `waiting` is "on_board".
- Its table 4 has "2K" for a segment and the first return. We take twice a temperature's iterations,
  as in 2017, which is 100.
- The 2017 paper gives no values. We warm up for the 1,000 iterations that the 2021 paper cites, and
  use its rewards. The rest is our choice, as is that buses only cross the closure.
"""
