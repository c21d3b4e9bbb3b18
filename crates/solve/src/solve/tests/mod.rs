//! Tests of what no public setting reaches: other objectives, other least payments than 0,
//! scenarios with their own probabilities, and the fallback solver.

mod agent;
mod brute_force;
mod fallback;
mod generality;
