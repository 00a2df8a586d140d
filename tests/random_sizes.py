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
