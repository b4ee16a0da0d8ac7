use "use-itself.sml";
