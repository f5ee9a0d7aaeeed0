"""What does it cost to close Oakridge and keep every route whole?"""

from busbarn import VANCOUVER, Scenario, read_case, solve

case = read_case(VANCOUVER)
result = solve(case.network, Scenario(garages={"E5": {"state": "closed"}}))

for name, plan in result.plans.items():
    print(f"{name:10} {plan.status:9} ${plan.cost.total:,.0f}")
print("Route 41 runs from", *result.unsplit.homes["41"])
