# shellcheck shell=bash
# Has the launcher $1 write a sample of each stored format, with the configuration $2.
# ReleaseRecorder runs it in a directory where source and disk are empty mounted filesystems.
jbtrfs=$1 home=source/home

text() { yes "$1, again and again" | head -c "$2" || true; }
numbered() { seq -f "line %g of $1, which is padded so that it takes little room once it is packed$(printf %400s)" "$2"; }

# Keys, the clients file and the configuration.
"$jbtrfs" keygen server.key > server.fingerprint
"$jbtrfs" keygen client.key > client.fingerprint
cat > clients <<END
# One client, with two places.
$(< client.fingerprint) append "over tls"
$(< client.fingerprint) read home
END
age-keygen -o vault.key
sed "s|RECIPIENT|$(age-keygen -y vault.key)|; s|SERVER-KEY|$(< server.fingerprint)|" "$2" > jobs.toml

mkdir source/{snapshots,other} disk/{home,names,data,pushed,pulled,"over tls"} vault plain
btrfs -q subvolume create $home
"$jbtrfs" image create backup.img 256M

# Two nights give the image, the replicas, the archive, the state and the record of a scrub.
mkdir -p $home/{documents/old,packed,many}
chattr +c $home/packed
numbered letter 30 > $home/documents/letter
numbered report 400 > $home/packed/report
echo small > $home/documents/old/note
echo odd > $home/$'not utf-8 \xff'
ln $home/documents/letter $home/hard-link
ln -s documents/letter $home/symlink
mkfifo $home/fifo
mknod $home/device c 1 3
setfattr -n user.colour -v green $home/documents/letter
chown 1000:100 $home/documents/old
text sparse 5000 | dd of=$home/sparse bs=4K seek=100 status=none
touch $home/many/file-{1..60}
"$jbtrfs" run -c jobs.toml --now 2040-01-01T03:00Z

cp --reflink $home/documents/letter $home/documents/copy
text addition 3000 >> $home/packed/report
mv $home/documents/old $home/older
rm $home/fifo
"$jbtrfs" run -c jobs.toml --now 2040-01-02T03:00Z
mkdir -p user-state/jbtrfs
mv "/var/lib/btrfs/scrub.status.$(blkid -p -s UUID -o value backup.img)" user-state/jbtrfs
chown -R 65534:65534 user-state

"$jbtrfs" replicate --plain source/snapshots plain
for target in {disk,backup.img}/{names,data}; do "$jbtrfs" replicate source/snapshots $target; done

# The third snapshot is cut off, once among its renames and once inside a file. It is long enough to be acknowledged.
for file in $home/many/*; do mv "$file" "$file-under-a-much-longer-name-than-before"; done
numbered large 1500 > $home/large
setfattr -x user.colour $home/documents/letter
rm -r $home/older
btrfs -q subvolume snapshot -r $home source/snapshots/home.20400103T0300
cut_off() {
    echo "dd bs=1 count=$1 status=none | '$jbtrfs' serve --stdio --root / --access full" > ssh
    JBTRFS_JAVA_OPTIONS=-Djbtrfs.batchBytes=1000 "$jbtrfs" replicate --retries 0 --compress none --ssh-command 'bash ssh' \
        source/snapshots "ssh://far/proc/self/cwd/$2" || rm ssh
    "$jbtrfs" list "$2" | grep partial
}
for place in disk backup.img; do
    cut_off 4000 $place/names
    cut_off 450000 $place/data
done
