from datetime import date

from clearing.balancing.services.allocating import allocate_day
from tests.markets import NOW

HOUR = "2025-01-20T10:00,2025-01-20T11:00"


def test_income_from_reserves_raises_the_cap_of_a_month_already_billed(market):
    market.load_first_invoice()
    market.load(
        curtailments="curtailment,from,to,start,end,remaining_mw,reason,stage,invoked_by\n"
        "K1,DE,FR,2025-01-02,2025-01-03,0,security,before_nomination,RTE",
        short_term_income="border,start,end,day_ahead,intraday\nDE-FR,2025-01-01,2025-02-01,0,0",
        prices="zone,start,end,price\nDE,2025-02-01,2025-03-01,50\nFR,2025-02-01,2025-03-01,50",
    )
    market.run("2025-02-14")
    # Instalments of 229,001.57, less 99 MW x 216 h x 10.01 of remuneration.
    assert market.cells("caps", "period cap") == ["2025-01,14947.73"]

    market.load(
        day_ahead_capacity=f"from,to,start,end,mw\nDE,FR,{HOUR},1000\nFR,DE,{HOUR},1000",
        energy_bids=f"zone,start,end,basis,side,price,mw\nDE,{HOUR},forecast,sell,50,1\nFR,{HOUR},forecast,sell,50,1",
        reserve_demand=f"tso,zone,start,end,product,activation,mw\nRTE,FR,{HOUR},aFRR,up,150",
        reserve_bids="bid,zone,start,end,product,activation,price,mw\n"
        f"a,DE,{HOUR},aFRR,up,10,400\nb,FR,{HOUR},aFRR,up,30,200",
    )
    allocate_day(date(2025, 1, 20), NOW)
    market.run("2025-03-14")
    assert market.cells("caps", "period cap") == ["2025-01,16947.73"]  # 100 MW x 20 more
    assert market.cells("balancing_statements", "tso amount", kind="capacity_charge") == ["RTE,2000.00"]
    assert market.findings() == []
