"""Sentences and figures that the screen, the command line and the downloads share.

All of it is plain text that may hold a planner's own names, so each medium escapes it. `miles` chooses miles and
feet over kilometres and metres.

| Module | Says |
| --- | --- |
| `account` | What a plan achieves, as one record that each medium lays out |
| `verdict`, `tally` | The account's judgement, and its figures that add up |
| `model` | Which model gave the figures, and what it leaves out |
| `sites` | One trailer or repair: its label, warnings, and figures |
| `access`, `backhaul`, `alternates` | For a crew: slope and road limits; aim and equipment; where else to go |
| `service`, `on_air` | For the account: priority places, loads and who is left; backhaul and batteries |
| `calibration` | What a drive test shows |
| `directions` | The roads to take, folded to fit a page |
| `brief` | What a commander is told on one page |
| `changes` | What a new plan changes for crews, and what moving them would gain |
| `curve` | What each further trailer gains, and where more stop paying |
| `assumptions` | What the plan took as given |
| `credits` | Whose data a map carries |
| `summary` | All that a download says, by topic and as lines |
| `figures`, `positions` | Counts, shares, times and positions |
"""
