//! What version 0.1.0 printed and stored, and every later one must keep.

#[cfg(unix)]
mod cases;
#[cfg(unix)]
mod keys;
mod storage;
