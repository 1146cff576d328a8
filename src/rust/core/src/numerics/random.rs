//! One seed, and an independent stream for each unit of work.

use rand::rngs::SmallRng;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Stream = ChaCha8Rng;

pub fn stream(seed: u64, unit: u64) -> Stream {
    let mut rng = Stream::seed_from_u64(seed);
    rng.set_stream(unit);
    rng
}

/// A faster generator for a Markov chain, seeded from its stream. Its draws are
/// stored, so they need never be made again.
pub type ChainRng = SmallRng;

pub fn chain_rng(seed: u64, chain: u64) -> ChainRng {
    ChainRng::from_rng(&mut stream(seed, chain))
}

/// A draw on the open interval (0, 1). Stored simulations regenerate their
/// patients from these, so the mapping from bits must never change.
#[inline]
pub fn uniform(rng: &mut impl RngCore) -> f64 {
    ((rng.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}
