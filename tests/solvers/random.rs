//! The seeded families of problems.

use papu::examples::{RandomOptions, RandomSet, random};
use papu::{CostSet, Problem};

use crate::refusal;

const FAMILIES: [&str; 3] = ["ladder", "scatter", "catalogue"];

fn options(size: &str, seed: u64) -> RandomOptions {
    RandomOptions::default().with_size(size.parse().unwrap()).with_seed(seed)
}

fn scenarios(problem: &Problem) -> &[Vec<f64>] {
    let CostSet::Finite(set) = problem.costs() else { panic!("a continuous set") };
    &set.scenarios
}

/// Papers cite these problems by their seeds. If this fails after an upgrade of `rand_distr` or
/// `chacha20`, keep the old draws: the figures may not change.
#[test]
fn a_seed_gives_the_same_problem_in_every_release() {
    let sums = FAMILIES.map(|family| {
        let mut typed = options("9x5x7", 3);
        typed.types = true;
        let sets = RandomSet::ALL.iter().map(|&set| options("9x5", 4).with_cost_set(set));
        let all = sets.chain([typed, RandomOptions::default()]);
        let text =
            String::from_iter(all.map(|options| random(family, &options).unwrap().to_json()));
        let mut sum = flate2::Crc::new();
        sum.update(text.replace(char::is_whitespace, "").as_bytes());
        sum.sum()
    });
    assert_eq!(sums, [1_068_213_448, 2_479_726_049, 2_975_067_192]);
}

#[test]
fn problems_of_one_seed_share_what_they_can() {
    for family in FAMILIES {
        let [short, long, boxed] =
            ["5x3x4", "5x3x9", "5x3"].map(|size| random(family, &options(size, 1)).unwrap());
        assert_eq!(scenarios(&short), &scenarios(&long)[..4]);
        assert!(short.actions() == boxed.actions() && short.outcomes() == boxed.outcomes());
        let mut typed = options("5x3x4", 1);
        typed.types = true;
        let typed = random(family, &typed).unwrap();
        assert!(typed.has_types() && scenarios(&typed) == scenarios(&short));
        assert_ne!(short.actions(), random(family, &options("5x3x4", 2)).unwrap().actions());
    }
}

#[test]
fn each_family_is_as_described() {
    for seed in 0..50 {
        let size = ["2x2x1", "3x7x2", "30x2x3"][seed as usize % 3];
        let [ladder, scatter, catalogue] =
            FAMILIES.map(|family| random(family, &options(size, seed)).unwrap());
        assert!([&ladder, &scatter, &catalogue].iter().all(|one| one.warnings().is_empty()));
        let brings = |problem: &Problem| {
            let mean = |row: &[f64]| row.iter().zip(problem.rewards()).map(|(f, r)| f * r).sum();
            Vec::<f64>::from_iter(problem.probabilities().map(mean))
        };
        assert!(
            brings(&ladder).is_sorted() && scenarios(&ladder).iter().all(|costs| costs[0] == 0.0)
        );
        for (cost, reward) in scenarios(&scatter)[0].iter().zip(brings(&scatter)) {
            assert!((0.049..0.801).contains(&(cost / reward)), "{cost} of {reward}");
        }
    }
}

#[test]
fn wrong_options_are_refused() {
    let refused = |options: RandomOptions| refusal(random("ladder", &options));
    assert!(refused(options("1x5x2", 0)).contains("the least is 2x2x1"));
    assert!(refused(options("1000x50x200000", 0)).contains("the limit is 5000000"));
    assert!(refused(options("5x5x5", 0).with_cost_set(RandomSet::Ball)).contains("as 5x5"));
    assert!(refused(options("5x5", u64::MAX)).contains("the seed"));
    assert!(refusal(random("hard", &options("5x5", 0))).contains("not random"));
    assert!(refusal("5 by 5".parse::<papu::examples::Size>()).contains("10x5x100"));
}
