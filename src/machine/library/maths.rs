//! `Math` and `Random`.
//!
//! The functions come from the crate `libm`, so they give the same on every host and in a browser.

use std::f64::consts;

use crate::machine::Machine;
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Slot};

/// Java specifies its generator, so a seed gives the same numbers here as on a JVM.
const MULTIPLIER: Slot = 0x5_deec_e66d;
const SEED_BITS: u32 = 48;

members! {
    pub fn math(machine) {
        "PI D" () => consts::PI;
        "E D" () => consts::E;
        "abs(I)I" (x: i32) => x.wrapping_abs();
        "abs(J)J" (x: i64) => x.wrapping_abs();
        "abs(F)F" (x: f32) => x.abs();
        "abs(D)D" (x: f64) => x.abs();
        "min(II)I" (x: i32, y: i32) => x.min(y);
        "max(II)I" (x: i32, y: i32) => x.max(y);
        "min(JJ)J" (x: i64, y: i64) => x.min(y);
        "max(JJ)J" (x: i64, y: i64) => x.max(y);
        "min(FF)F" (x: f32, y: f32) => libm::fminimumf(x, y);
        "max(FF)F" (x: f32, y: f32) => libm::fmaximumf(x, y);
        "min(DD)D" (x: f64, y: f64) => libm::fminimum(x, y);
        "max(DD)D" (x: f64, y: f64) => libm::fmaximum(x, y);
        "floor(D)D" (x: f64) => libm::floor(x);
        "ceil(D)D" (x: f64) => libm::ceil(x);
        "rint(D)D" (x: f64) => libm::rint(x);
        "round(D)J" (x: f64) => half_up(x) as i64;
        "round(F)I" (x: f32) => half_up(x.into()) as i32;
        "sqrt(D)D" (x: f64) => libm::sqrt(x);
        "cbrt(D)D" (x: f64) => libm::cbrt(x);
        "hypot(DD)D" (x: f64, y: f64) => libm::hypot(x, y);
        // C has 1 for these.
        "pow(DD)D" (x: f64, y: f64) => {
            if x.abs() == 1.0 && !y.is_finite() { f64::NAN } else { libm::pow(x, y) }
        };
        "exp(D)D" (x: f64) => libm::exp(x);
        "expm1(D)D" (x: f64) => libm::expm1(x);
        "log(D)D" (x: f64) => libm::log(x);
        "log10(D)D" (x: f64) => libm::log10(x);
        "log1p(D)D" (x: f64) => libm::log1p(x);
        "sin(D)D" (x: f64) => libm::sin(x);
        "cos(D)D" (x: f64) => libm::cos(x);
        "tan(D)D" (x: f64) => libm::tan(x);
        "asin(D)D" (x: f64) => libm::asin(x);
        "acos(D)D" (x: f64) => libm::acos(x);
        "atan(D)D" (x: f64) => libm::atan(x);
        "atan2(DD)D" (y: f64, x: f64) => libm::atan2(y, x);
        "sinh(D)D" (x: f64) => libm::sinh(x);
        "cosh(D)D" (x: f64) => libm::cosh(x);
        "tanh(D)D" (x: f64) => libm::tanh(x);
        "IEEEremainder(DD)D" (x: f64, y: f64) => libm::remainder(x, y);
        "copySign(DD)D" (x: f64, sign: f64) => x.copysign(sign);
        "scalb(DI)D" (x: f64, exponent: i32) => libm::scalbn(x, exponent);
        "nextAfter(DD)D" (x: f64, towards: f64) => libm::nextafter(x, towards);
        "fma(DDD)D" (x: f64, y: f64, z: f64) => libm::fma(x, y, z);
        "random()D" () => {
            let generator = machine.unique_with("java/util/Random", 0)?;
            if machine.heap.field::<Slot>(generator, 0)? == 0 {
                machine.seed(generator, machine.now().as_nanos() as i64)?;
            }
            machine.random_real(generator)
        };
    }

    pub fn random(machine) {
        "<init>()V" (this: Reference) => machine.seed(this, machine.now().as_nanos() as i64);
        "<init>(J)V" | "setSeed(J)V" (this: Reference, seed: i64) => machine.seed(this, seed);
        "nextInt()I" (this: Reference) => machine.random_bits(this, 32);
        "nextInt(I)I" (this: Reference, bound: i32) => machine.random_below(this, bound);
        "nextBoolean()Z" (this: Reference) => machine.random_bits(this, 1);
        "nextFloat()F" (this: Reference) => {
            machine.random_bits(this, 24)? as f32 / (1 << 24) as f32
        };
        "nextDouble()D" (this: Reference) => machine.random_real(this);
    }
}

/// Adding a half first could itself round.
fn half_up(x: f64) -> f64 {
    let below = libm::floor(x);
    if x - below >= 0.5 { below + 1.0 } else { below }
}

impl Machine {
    fn seed(&mut self, generator: Reference, seed: i64) -> Outcome {
        self.heap.set_field(generator, 0, seed as Slot ^ MULTIPLIER)
    }

    fn random_bits(&mut self, generator: Reference, count: u32) -> Outcome<i32> {
        let seed: Slot = self.heap.field(generator, 0)?;
        let seed = seed.wrapping_mul(MULTIPLIER).wrapping_add(11) % (1 << SEED_BITS);
        self.heap.set_field(generator, 0, seed)?;
        Ok((seed >> (SEED_BITS - count)) as i32)
    }

    fn random_real(&mut self, generator: Reference) -> Outcome<f64> {
        let high = i64::from(self.random_bits(generator, 26)?);
        Ok((high << 27 | i64::from(self.random_bits(generator, 27)?)) as f64 / (1_i64 << 53) as f64)
    }

    fn random_below(&mut self, generator: Reference, bound: i32) -> Outcome<i32> {
        if bound <= 0 {
            return Err(Abrupt::fault("lang/IllegalArgumentException", "bound must be positive"));
        }
        loop {
            let bits = self.random_bits(generator, 31)?;
            if bound.count_ones() == 1 {
                return Ok(((i64::from(bound) * i64::from(bits)) >> 31) as i32);
            }
            // The last round of remainders is incomplete, and would favour the small ones.
            if (bits - bits % bound).checked_add(bound - 1).is_some() {
                return Ok(bits % bound);
            }
        }
    }
}
