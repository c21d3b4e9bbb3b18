//! Menus of lotteries on many scenarios and on continuous sets.
