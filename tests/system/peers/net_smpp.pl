# An SMPP peer on Net::SMPP, driven as npm_smpp.js is. Perl's Encode codes the text.
# Usage: net_smpp.pl client|server PORT
use strict;
use warnings;
use Encode;
use IO::Select;
use JSON::PP;
use Net::SMPP;

my ($role, $port) = @ARGV;
my $json = JSON::PP->new->ascii->allow_blessed->allow_unknown;
my %encodings = (0 => 'gsm0338', 1 => 'ascii', 3 => 'latin1', 8 => 'UTF-16BE');
my %tlv_formats = (sar_msg_ref_num => 'n', sar_total_segments => 'C', sar_segment_seqnum => 'C',
                   message_state => 'C', receipted_message_id => 'Z*');
my $next_id = 0xb000;
my $smpp;
$| = 1;

sub say_json { print $json->encode(shift), "\n" }

sub coding_for {
    my ($text) = @_;
    return 0 if $text !~ /[^\x00-\x7f]/;
    return $text =~ /[^\x00-\xff]/ ? 8 : 3;
}

sub send_request {
    my %fields = %{ $json->decode(shift) };
    my ($command, $text, $udh, $payload) = delete @fields{qw(command text udh payload)};
    $fields{$_} = pack $tlv_formats{$_}, $fields{$_} for grep { $tlv_formats{$_} } keys %fields;
    if (defined(my $content = $text // $payload)) {
        $fields{data_coding} //= coding_for($content);
        $fields{esm_class} = 0x40 if $udh;
        $fields{ $payload ? 'message_payload' : 'short_message' } =
            pack('H*', $udh // '') . encode($encodings{ $fields{data_coding} }, $content);
    }
    utf8::downgrade($_) for values %fields;
    $smpp->$command(%fields);
}

sub take_pdu {
    my $pdu = $smpp->read_pdu or exit;
    my $command = Net::SMPP::pdu_tab->{ $pdu->{cmd} }{cmd};
    my %heard = (%$pdu, command => $command, command_status => $pdu->{status});
    if (defined(my $octets = $pdu->{short_message})) {
        $heard{$_} = unpack $tlv_formats{$_}, $heard{$_} for grep { $tlv_formats{$_} } keys %heard;
        substr($octets, 0, 1 + ord $octets, '') if $pdu->{esm_class} & 0x40;
        $heard{text} = decode($encodings{ $pdu->{data_coding} }, $octets);
    }
    if ($command !~ /_resp$|generic_nack/) {
        my $respond = "${command}_resp";
        $heard{message_id} = sprintf '%X', $next_id++ if $command eq 'submit_sm';
        my @id = $command =~ /_sm$/ ? (message_id => $heard{message_id} // '') : ();
        $smpp->$respond(seq => $pdu->{seq}, @id);
    }
    say_json(\%heard);
}

if ($role eq 'server') {
    my $listener = Net::SMPP->new_listen('127.0.0.1', port => $port, async => 1, timeout => 600)
        or die "cannot listen: $!";
    say_json({ command => 'ready' });
    $smpp = $listener->accept or die "nobody came: $!";
} else {
    $smpp = Net::SMPP->new_connect('127.0.0.1', port => $port, async => 1) or die "no server: $!";
    say_json({ command => 'ready' });
}

my $input = '';
my $select = IO::Select->new($smpp, \*STDIN);
while (1) {
    for my $handle ($select->can_read) {
        if ($handle == $smpp) {
            take_pdu();
            next;
        }
        sysread STDIN, $input, 65536, length $input or exit;
        send_request($1) while $input =~ s/^(.*)\n//;
    }
}
