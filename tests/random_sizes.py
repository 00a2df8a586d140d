"""The random cases with sizes left open, and with the keys of stores and plants that sizes must scale."""

from random import Random

from random_cases import random_case


def random_sized_case(seed, family, **odds):
    case, dice = random_case(seed, family, battery=1, renewable=0.8, **odds), Random(f"sizes {family} {seed}")

    def size(number, *prices_an_hour):
        most = 2 * number + 1
        least = dice.choice([0, 0, 0.25 * most, most if dice.random() < 0.3 else 0])
        return {"min": least, "max": most, "cost": 8760 * dice.choice(prices_an_hour)}

    def some(chance, **keys):
        return {key: value for key, value in keys.items() if dice.random() < chance}

    batteries = [
        battery.replace(
            **some(0.8, power=size(battery.power, 0, 1, 4, 15), energy=size(battery.energy, 0.2, 1, 5)),
            **some(
                0.25,
                available=[int(dice.random() < 0.8) for _ in range(case.periods)],
                self_discharge=dice.choice([0.01, 0.1]),
                wear_curve=[[0, 0], [0.3, 0.6], [0.7, 5], [1, 15]],
                soc_initial=dice.choice([0.02, 0.98]),
            ),
        )
        for battery in case.batteries
    ]
    plants = [
        plant.replace(
            **some(0.8, size=dice.choice([0.5, size(0.5, 2, 20, 60), size(1, 10, 40, 150)])),
            **some(0.3, cost=dice.choice([-5, 12]), curtailment_cost=dice.choice([4, 30])),
        )
        for plant in case.renewables
    ]
    return case.replace(batteries=batteries, renewables=plants)


def random_purchases(seed, family):
    """With prices, steps, a battery's hours, and one count to build or retire."""
    case, dice = random_sized_case(seed, family), Random(f"purchases {family} {seed}")

    def bought(size, **steps):
        if not hasattr(size, "given"):
            return size
        keys = size.as_keys() | {key: size.max / parts for key, parts in steps.items() if dice.random() < 0.6}
        if dice.random() < 0.7:
            keys |= {"price": 6 * size.cost, "cost": size.cost / 4, "life_years": dice.choice([5, 7.5, 30])}
            keys |= {"replacement_price": 3 * size.cost} if dice.random() < 0.5 else {}
        return keys

    batteries = []
    for one in case.batteries:
        keys = {"power": bought(one.power, step=4), "energy": bought(one.energy)}
        if all(isinstance(size, dict) for size in keys.values()) and dice.random() < 0.6:
            keys = {key: size | {"min": 0} for key, size in keys.items()} | {"hours": dice.choice([0.5, 2])}
        batteries.append(one.replace(**keys))
    thermal = list(case.thermal)
    entry = thermal[k := dice.randrange(len(thermal))]
    most = entry.count if entry.initial_lists else dice.choice([1, 2, 3])
    price = dice.choice([{"cost": 8760 * dice.choice([0, 2, 30])}, {"price": 5e5, "life_years": 20}])
    thermal[k] = entry.replace(count={"min": dice.choice([0, 0, 1]), "max": most} | price, must_run=False)
    return case.replace(
        thermal=thermal,
        batteries=batteries,
        renewables=[one.replace(size=bought(one.size, step=dice.choice([1, 2]))) for one in case.renewables],
        economics={"discount_rate": dice.choice([0, 0.06]), "years": dice.choice([15, 20])},
    )
