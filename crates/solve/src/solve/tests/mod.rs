//! Tests of what no public setting reaches: other objectives, other least payments than 0,
//! scenarios with their own probabilities, the fallback solver, and searches that are cut short.

mod agent;
mod brute_force;
mod cut_short;
mod evolution;
mod fallback;
mod generality;
