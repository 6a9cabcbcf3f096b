//! Tests of the built program, as a user meets it.

mod atari;
mod command_line;
mod corpus;
mod debugger;
mod docs;
mod editor;
mod files;
mod firmware;
mod history;
mod hostile;
mod ide;
mod link;
mod modules;
mod nascom;
mod omegasoft;
mod optimiser;
mod outside;
mod parts;
mod pascal48;
mod r65;
mod random48;
mod random_standard;
mod support;
mod terminal;
