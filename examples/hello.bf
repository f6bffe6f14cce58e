Ten times round the loop sets four cells to 70 and 100 and 30 and 10
++++++++++ [ > +++++++ > ++++++++++ > +++ > + <<<< - ]

> ++ .          H
> + .           e
+++++++ . .     l l
+++ .           o
> +++ .         exclamation mark
> .             newline
